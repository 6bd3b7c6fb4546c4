#include "server/import/raster/metadata.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/format.h"
#include "server/import/yaml.h"
#include "server/text/scan.h"

/* In metres: the sizes of a pixel that are taken seriously. */
#define MIN_RESOLUTION 1e-9
#define MAX_RESOLUTION 1e9

typedef struct {
    import_job *job;
    part_id part;
    json_t *keys;
} yaml_file;

static bool refuse(const yaml_file *yaml, const char *key, const json_t *value,
                   const char *wanted) {
    if (!value)
        return job_fail(yaml->job, IMPORT_BAD_MAP, yaml->part,
                        "the YAML has no \"%s\", which is %s", key, wanted);
    if (!json_is_string(value))
        return job_fail(yaml->job, IMPORT_BAD_MAP, yaml->part, "\"%s\" must be %s", key, wanted);
    return job_fail(yaml->job, IMPORT_BAD_MAP, yaml->part, "\"%s\" must be %s, not \"%.40s\"", key,
                    wanted, json_string_value(value));
}

static bool read_number(const yaml_file *yaml, const char *key, double least, double most,
                        const char *wanted, double *number) {
    const json_t *value = json_object_get(yaml->keys, key);
    return (parse_number(yaml_scalar(value), number) && *number >= least && *number <= most) ||
           refuse(yaml, key, value, wanted);
}

static bool is_nan(const char *text) {
    return strcasecmp(text + strspn(text, "+-."), "nan") == 0;
}

static bool read_origin(const yaml_file *yaml, rvg_pose *origin) {
    static const char wanted[] = "three numbers, such as [-10.0, -10.0, 0.0]";
    const json_t *list = json_object_get(yaml->keys, "origin");
    if (json_array_size(list) != 3) return refuse(yaml, "origin", list, wanted);
    double *numbers[] = {&origin->x, &origin->y, &origin->theta};
    for (size_t i = 0; i < 3; i++) {
        const json_t *value = json_array_get(list, i);
        /* map_saver writes this for a map whose orientation was never set. */
        if (i == 2 && is_nan(yaml_scalar(value)))
            return job_warn(yaml->job, "%s: the origin's yaw is %.10s, and is taken as 0",
                            part_table[yaml->part].name, yaml_scalar(value));
        if (!parse_number(yaml_scalar(value), numbers[i]))
            return refuse(yaml, "origin", value, wanted);
    }
    return origin->theta == 0 || job_warn(yaml->job,
                                          "%s: the image is turned by the origin's yaw, %g. Nav2's "
                                          "costmaps ignore the yaw; make it 0 to match them",
                                          part_table[yaml->part].name, origin->theta);
}

static bool read_negate(const yaml_file *yaml, bool *negate) {
    const json_t *value = json_object_get(yaml->keys, "negate");
    double number;
    if (!value)
        return job_warn(yaml->job, "%s: the YAML has no \"negate\", so black is taken as occupied",
                        part_table[yaml->part].name);
    if (parse_boolean(yaml_scalar(value), negate)) return true;
    if (!parse_number(yaml_scalar(value), &number))
        return refuse(yaml, "negate", value, "0, 1, true or false");
    *negate = number != 0;
    return true;
}

static bool read_mode(const yaml_file *yaml, ros_mode *mode) {
    static const char *const names[] = {"trinary", "scale", "raw"};
    const json_t *value = json_object_get(yaml->keys, "mode");
    if (!value) return true;
    for (*mode = MODE_TRINARY; *mode <= MODE_RAW; ++*mode)
        if (strcasecmp(yaml_scalar(value), names[*mode]) == 0) return true;
    return refuse(yaml, "mode", value, "trinary, scale or raw");
}

static bool read_keys(const yaml_file *yaml, ros_metadata *map) {
    const char *foreign = format_foreign_keys(yaml->keys);
    if (foreign && !json_object_get(yaml->keys, "resolution"))
        return job_fail(yaml->job, IMPORT_BAD_MAP, yaml->part, "this is %s, not a ROS map's YAML",
                        foreign);
    if (!read_number(yaml, "resolution", MIN_RESOLUTION, MAX_RESOLUTION,
                     "a pixel's size in metres, such as 0.05", &map->resolution) ||
        !read_origin(yaml, &map->origin) ||
        !read_number(yaml, "occupied_thresh", 0, 1, "a number from 0 to 1, such as 0.65",
                     &map->occupied_thresh) ||
        !read_number(yaml, "free_thresh", 0, 1, "a number from 0 to 1, such as 0.196",
                     &map->free_thresh) ||
        !read_negate(yaml, &map->negate) || !read_mode(yaml, &map->mode))
        return false;
    return map->mode == MODE_RAW || map->free_thresh <= map->occupied_thresh ||
           job_fail(yaml->job, IMPORT_BAD_MAP, yaml->part,
                    "\"free_thresh\" %g is above \"occupied_thresh\" %g", map->free_thresh,
                    map->occupied_thresh);
}

bool metadata_read(import_job *job, part_id part, const char *text, ros_metadata *metadata) {
    *metadata = (ros_metadata){.scale = 1};
    yaml_file yaml = {job, part, yaml_read(job, part, text)};
    bool read = yaml.keys && read_keys(&yaml, metadata);
    json_decref(yaml.keys);
    return read;
}

char *metadata_image_name(import_job *job, const char *text) {
    json_t *keys = yaml_read(job, PART_MAP, text);
    const char *image = yaml_scalar(json_object_get(keys, "image"));
    char *name = *image ? strdup(image) : NULL;
    json_decref(keys);
    return name;
}
