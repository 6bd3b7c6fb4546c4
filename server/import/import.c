#include "server/import/import.h"

#include <stdlib.h>
#include <string.h>

#include "server/import/format.h"
#include "server/import/json.h"
#include "server/import/options.h"
#include "server/import/raster/mask.h"
#include "server/import/raster/raster.h"
#include "server/import/robot/robot.h"
#include "server/import/vector/vector.h"
#include "server/import/zone_set.h"

typedef struct {
    map_format format;
    char *text; /* NULL for GDAL's formats */
    document json;
} map_file;

static bool refuse_foreign(import_job *job, const char *kind) {
    return job_fail(job, IMPORT_BAD_MAP, PART_MAP, "this is %s; a map is " MAP_FORMATS, kind);
}

static bool read_json(import_job *job, map_file *map) {
    if (!job_parse_json(job, PART_MAP, map->text, &map->json)) return false;
    const json_t *root = map->json.root;
    if (json_object_get(root, "boundary") && !json_object_get(root, "type")) {
        map->format = FORMAT_ENVIRONMENT;
        return true;
    }
    bool is_geojson = json_object_get(root, "features") || json_object_get(root, "geometry") ||
                      json_object_get(root, "coordinates") || json_object_get(root, "geometries");
    const char *foreign = is_geojson ? NULL : format_foreign_keys(root);
    return !foreign || refuse_foreign(job, foreign);
}

static bool read_map(import_job *job, map_file *map) {
    const import_part *file = job->given[PART_MAP];
    map->format = format_of_bytes(file);
    if (map->format) return true;
    if (format_of_image(file) != IMAGE_NONE)
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "this is an image, which has no scale; give its YAML file as the map, and "
                        "this file as the image");
    const char *foreign = format_foreign(file);
    if (foreign) return refuse_foreign(job, foreign);
    map->text = job_decode_yaml(job, PART_MAP, file);
    if (!map->text) return false;
    format_remove_fence(map->text);
    map->format = format_of_text(map->text);
    if (map->format & (FORMAT_ROS | FORMAT_WKT)) return true;
    /* JSON and CSV have no comments, so every byte of theirs must be Unicode. */
    char *strict = job_decode(job, PART_MAP, file);
    bool is_unicode = strict;
    free(strict);
    return is_unicode && (map->format != FORMAT_GEOJSON || read_json(job, map));
}

/* The file's own members take the place of the empty ones. Its reader checks them later. */
static bool adopt_environment(import_job *job, json_t *json) {
    json_t *environment = job->result->environment;
    if (!job_allocated(job, !json_object_update(environment, json))) return false;
    const json_t *zones = json_object_get(environment, "zones");
    if (!json_is_array(json_object_get(environment, "obstacles")) ||
        !json_is_object(json_object_get(environment, "robots")) ||
        (zones && !json_is_array(zones) && !json_is_null(zones)))
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "an environment's \"obstacles\" and \"zones\" are arrays, and its "
                        "\"robots\" an object");
    return true;
}

static bool convert(import_job *job, const map_file *map) {
    map_format format = map->format;
    if (format == FORMAT_ENVIRONMENT && !adopt_environment(job, map->json.root)) return false;
    if (!robot_import(job) ||
        !import_options_warn_unused(job, format | (masks_are_given(job) ? FORMAT_MASK : 0)))
        return false;
    if ((format & FORMAT_VECTOR) && !vector_import(job, format, map->text, map->json.root))
        return false;
    ros_metadata frame;
    if (format == FORMAT_ROS && !raster_import_map(job, map->text, &frame)) return false;
    return masks_import(job, format == FORMAT_ROS ? &frame : NULL) && zone_set_import(job);
}

import_status import_map(const import_request *request, import_result *result) {
    *result = (import_result){
        .environment = json_pack("{s[] s[] s{}}", "boundary", "obstacles", "robots"),
        .warnings = json_array(),
    };
    import_job job = {.request = request, .result = result};
    map_file map = {0};
    if (job_allocated(&job, result->environment && result->warnings) && import_options_read(&job) &&
        read_map(&job, &map))
        convert(&job, &map);
    document_free(&map.json);
    free(map.text);
    import_options_free(&job);
    if (job.status != IMPORT_OK) {
        json_decref(result->environment);
        result->environment = NULL;
    }
    return job.status;
}

void import_result_free(import_result *result) {
    json_decref(result->environment);
    json_decref(result->warnings);
    json_decref(result->features);
}

char *import_image_name(const import_part *file) {
    import_result unused = {0};
    import_job job = {.result = &unused};
    char *text = job_decode_yaml(&job, PART_MAP, file), *name = NULL;
    if (text) format_remove_fence(text);
    if (text && format_of_text(text) == FORMAT_ROS) name = metadata_image_name(&job, text);
    free(text);
    return name;
}
