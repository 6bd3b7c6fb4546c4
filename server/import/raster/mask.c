#include "server/import/raster/mask.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/format.h"
#include "server/import/raster/polygons.h"
#include "server/text/scan.h"

/* A length counts 1 + this * occupancy times, as in Nav2's Smac planners at their defaults. */
#define COST_PENALTY 2
/* Each grey is traced on its own, so a gradient's are merged into this many bands. */
#define MAX_BANDS 10
/* In metres a second: what a percentage refers to when no robot has limits. */
#define ASSUMED_TOP_SPEED 1.0

typedef struct {
    grid image;
    part_id yaml_part;
    const char *zone_name, *rule;
    double values[CELL_VALUES]; /* the rule's, for each cell; 0 where there is no zone */
    size_t zone_count;
} mask;

static bool is_given(const import_job *job, part_id yaml, part_id image) {
    return job->given[yaml] || job->given[image];
}

bool masks_are_given(const import_job *job) {
    return is_given(job, PART_KEEPOUT, PART_KEEPOUT_IMAGE) ||
           is_given(job, PART_SPEED_MASK, PART_SPEED_MASK_IMAGE);
}

static bool read_with_yaml(grid *image, part_id yaml_part, const ros_metadata *map) {
    import_job *job = image->job;
    char *yaml = job_decode_yaml(job, yaml_part, job->given[yaml_part]);
    if (yaml) format_remove_fence(yaml);
    bool read = yaml && metadata_read(job, yaml_part, yaml, &image->metadata) &&
                grid_read(image, job->given[image->part]);
    if (map) image->metadata.scale = map->scale;
    free(yaml);
    return read;
}

static bool read_on_map(grid *image, part_id yaml_part, const ros_metadata *map) {
    import_job *job = image->job;
    if (!map || (job->given[yaml_part] && job->given[image->part]))
        return job_fail(job, IMPORT_BAD_REQUEST, yaml_part, "this must be the mask's YAML file");
    if (job->given[yaml_part]) image->part = yaml_part;
    image->metadata = *map;
    if (!grid_read(image, job->given[image->part])) return false;
    return (image->width == map->width && image->height == map->height) ||
           job_fail(job, IMPORT_BAD_MAP, image->part,
                    "it has %d x %d pixels and the map %d x %d; give the mask's own YAML file",
                    image->width, image->height, map->width, map->height);
}

static bool read_mask(mask *in, const ros_metadata *map) {
    const import_part *first = in->image.job->given[in->yaml_part];
    bool has_yaml = first && format_of_image(first) == IMAGE_NONE && !format_foreign(first);
    return (has_yaml ? read_with_yaml : read_on_map)(&in->image, in->yaml_part, map);
}

/* Gives all cells of a band the strictest value in it, if there are too many values. */
static bool merge_bands(mask *in, double (*stricter)(double, double)) {
    size_t used = 0;
    for (int cell = 0; cell < CELL_VALUES; cell++) {
        if (!in->image.counts[cell]) in->values[cell] = 0;
        used += in->values[cell] != 0;
    }
    if (used <= MAX_BANDS) return true;
    const int band = CELL_OCCUPIED / MAX_BANDS;
    for (double *first = in->values + 1; first <= in->values + CELL_OCCUPIED; first += band) {
        double strictest = NAN;
        for (int i = 0; i < band; i++)
            if (first[i] != 0) strictest = stricter(strictest, first[i]);
        for (int i = 0; i < band; i++)
            if (first[i] != 0) first[i] = strictest;
    }
    return job_warn(
        in->image.job,
        "%s: its %zu greys were merged into %d bands, each as strict as its strictest grey",
        part_table[in->yaml_part].name, used, MAX_BANDS);
}

/* Numbers on from the zones that an earlier import left in the environment. */
static size_t last_zone_number(const import_job *job, const char *stem) {
    const json_t *zones = json_object_get(job->result->environment, "zones");
    size_t last = 0, length = strlen(stem);
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const char *name = json_string_value(json_object_get(json_array_get(zones, i), "name"));
        if (!name || strncmp(name, stem, length) != 0) continue;
        size_t number = strtoul(name + length, NULL, 10);
        if (number > last) last = number;
    }
    return last;
}

/* Adds the cells with one value as zones. layer is scratch space of the mask's size. */
static bool add_zones_of(mask *in, grid *layer, double value) {
    import_job *job = layer->job;
    for (size_t i = 0; i < (size_t)layer->width * layer->height; i++)
        layer->cells[i] = in->values[in->image.cells[i]] == value ? CELL_OCCUPIED : CELL_FREE;
    json_t *polygons = grid_polygons(layer, false), *number = json_real(value);
    bool added = polygons && job_allocated(job, number);
    size_t last = last_zone_number(job, in->zone_name);
    for (size_t i = 0; added && i < json_array_size(polygons); i++, in->zone_count++) {
        char name[64];
        snprintf(name, sizeof name, "%s%zu", in->zone_name, last + 1 + i);
        added = job_add_zone(job, json_array_get(polygons, i), name, in->rule, number);
    }
    json_decref(number);
    json_decref(polygons);
    return added;
}

static bool add_zones(mask *in, double (*stricter)(double, double)) {
    grid layer = in->image;
    layer.cells = malloc((size_t)layer.width * layer.height);
    bool added = job_allocated(layer.job, layer.cells) && merge_bands(in, stricter);
    double previous = 0; /* the values are monotonic, so equal ones follow each other */
    for (int cell = 0; added && cell < CELL_VALUES; cell++) {
        if (in->values[cell] == 0 || in->values[cell] == previous) continue;
        previous = in->values[cell];
        added = add_zones_of(in, &layer, previous);
    }
    free(layer.cells);
    return added;
}

static bool warn_about_keepout(const mask *in) {
    const grid *image = &in->image;
    if (image->counts[CELL_UNKNOWN] &&
        !job_warn(image->job,
                  "keepout: %zu pixels of the mask are unknown, and as in Nav2 they block nothing",
                  image->counts[CELL_UNKNOWN]))
        return false;
    if (in->zone_count)
        return job_warn(
            image->job,
            "keepout: as in Nav2, its grey is a cost and no wall; it became zones (%zu)",
            in->zone_count);
    return image->counts[CELL_OCCUPIED] || job_warn(image->job, "keepout: the mask blocks nothing");
}

static bool add_keepout(mask *in) {
    grid *image = &in->image;
    for (int cell = CELL_FREE + 1; cell < CELL_OCCUPIED; cell++)
        in->values[cell] = (double)(CELL_OCCUPIED + COST_PENALTY * cell) / CELL_OCCUPIED;
    if (!add_zones(in, fmax)) return false;
    for (size_t i = 0; i < (size_t)image->width * image->height; i++)
        if (image->cells[i] != CELL_OCCUPIED) image->cells[i] = CELL_FREE;
    return warn_about_keepout(in) && grid_add_obstacles(image, "keepout");
}

static bool read_filter(import_job *job, speed_filter *filter) {
    const char *text = job->values[PART_SPEED_FILTER], *at = text;
    *filter = job->filter;
    if (!text && filter->type != SPEED_UNSTATED) return true;
    *filter = (speed_filter){SPEED_PERCENT, 100, -1};
    if (!text)
        return job_warn(job,
                        "speed_mask: it is read as in Nav2's examples, where the limit is 100 %% "
                        "less the occupancy; speed_filter gives another type, base and multiplier");
    double type;
    if (!scan_number(&at, &type) || (type != SPEED_PERCENT && type != SPEED_ABSOLUTE) ||
        !scan_character(&at, ',') || !scan_number(&at, &filter->base) ||
        !scan_character(&at, ',') || !parse_number(at, &filter->multiplier))
        return job_fail(
            job, IMPORT_BAD_REQUEST, PART_SPEED_FILTER,
            "\"%.40s\" is not TYPE,BASE,MULTIPLIER, such as 1,100,-1; the type is 1 for "
            "percent, or 2 for metres a second",
            text);
    filter->type = type == SPEED_PERCENT ? SPEED_PERCENT : SPEED_ABSOLUTE;
    return true;
}

/* A zone has one limit for all robots, so a percentage refers to the slowest. */
static bool find_top_speed(import_job *job, double *top) {
    const char *name;
    json_t *robot, *robots = json_object_get(job->result->environment, "robots");
    *top = INFINITY;
    json_object_foreach(robots, name, robot) {
        double speed =
            json_number_value(json_object_get(json_object_get(robot, "limits"), "speed"));
        if (speed > 0) *top = fmin(*top, speed);
    }
    if (isfinite(*top))
        return json_object_size(robots) == 1 ||
               job_warn(job, "speed_mask: its percentages refer to the slowest robot's speed, %g",
                        *top);
    *top = ASSUMED_TOP_SPEED;
    return job_warn(
        job,
        "speed_mask: its limits are percentages, and no robot has a top speed, so %g m/s "
        "is assumed; give speed or a robot_file",
        *top);
}

/* As in Nav2, a free cell has no limit, and nor has one whose limit is 0 or out of range. */
static bool add_speed_limits(mask *in) {
    import_job *job = in->image.job;
    speed_filter filter;
    double top = 0;
    if (!read_filter(job, &filter) || (filter.type == SPEED_PERCENT && !find_top_speed(job, &top)))
        return false;
    size_t unlimited = 0;
    for (int cell = CELL_FREE + 1; cell <= CELL_OCCUPIED; cell++) {
        double limit = filter.base + filter.multiplier * cell;
        if (filter.type == SPEED_PERCENT) limit = limit <= 100 ? limit * top / 100 : 0;
        if (limit > 0 && limit <= RVG_MAX_COORDINATE)
            in->values[cell] = limit;
        else
            unlimited += in->image.counts[cell];
    }
    if (unlimited && !job_warn(job,
                               "speed_mask: %zu pixels give a limit of 0 or out of range, which in "
                               "Nav2 means no limit",
                               unlimited))
        return false;
    return add_zones(in, fmin) &&
           (in->zone_count ||
            job_warn(job, "speed_mask: the mask limits nothing; is its mode scale?"));
}

static bool import_keepout(import_job *job, const ros_metadata *map) {
    mask in = {.image = {.job = job, .part = PART_KEEPOUT_IMAGE, .is_mask = true},
               .yaml_part = PART_KEEPOUT,
               .zone_name = "keepout-",
               .rule = "cost_factor"};
    bool imported = read_mask(&in, map) && add_keepout(&in);
    grid_free(&in.image);
    return imported;
}

static bool import_speed_mask(import_job *job, const ros_metadata *map) {
    mask in = {.image = {.job = job, .part = PART_SPEED_MASK_IMAGE, .is_mask = true},
               .yaml_part = PART_SPEED_MASK,
               .zone_name = "speed-",
               .rule = "speed"};
    /* An image alone takes the map's place, but not its thresholds, which would hide the greys. */
    ros_metadata greys = map ? *map : (ros_metadata){0};
    greys.mode = MODE_SCALE;
    greys.free_thresh = 0;
    greys.occupied_thresh = 1;
    bool imported = read_mask(&in, map ? &greys : NULL) && add_speed_limits(&in);
    grid_free(&in.image);
    return imported;
}

bool masks_import(import_job *job, const ros_metadata *map) {
    return (!is_given(job, PART_KEEPOUT, PART_KEEPOUT_IMAGE) || import_keepout(job, map)) &&
           (!is_given(job, PART_SPEED_MASK, PART_SPEED_MASK_IMAGE) || import_speed_mask(job, map));
}
