#include "server/import/raster/raster.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "server/import/format.h"
#include "server/import/options.h"
#include "server/import/raster/outline.h"

/* Rounded to a ten-billionth of a pixel or finer, so that 3 * 0.05 reads 0.15. */
static rvg_point to_world(const ros_metadata *map, int column, int row) {
    double x = column * map->resolution, y = (map->height - row) * map->resolution;
    double c = cos(map->origin.theta), s = sin(map->origin.theta);
    double scale = pow(10, 10 - floor(log10(map->resolution)));
    return (rvg_point){round((map->origin.x + c * x - s * y) * scale) / scale,
                       round((map->origin.y + s * x + c * y) * scale) / scale};
}

static bool read_image(grid *image, const import_part *file, ros_metadata *map) {
    if (!file)
        return job_fail(image->job, IMPORT_BAD_REQUEST, image->part,
                        "this part is missing: a ROS map is a YAML file and an image (with curl, "
                        "add -F %s=@FILE; the server never opens the path in the YAML)",
                        part_table[image->part].name);
    image_format format = format_of_image(file);
    const char *foreign = format_foreign(file);
    if (format == IMAGE_NONE && foreign)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part, "this is %s, not PGM or PNG",
                        foreign);
    if (format == IMAGE_NONE)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part,
                        "this is not a PGM or PNG image (with curl, a file is sent as -F %s=@FILE)",
                        part_table[image->part].name);
    if (!(format == IMAGE_PNG ? grid_read_png : grid_read_netpbm)(image, file)) return false;
    map->width = image->width;
    map->height = image->height;
    return true;
}

static bool apply_unknown_option(grid *image) {
    const char *choice = image->job->values[PART_UNKNOWN];
    if (!choice || strcasecmp(choice, "blocked") == 0) return true;
    if (strcasecmp(choice, "free") != 0)
        return job_fail(image->job, IMPORT_BAD_REQUEST, PART_UNKNOWN,
                        "it is \"blocked\" or \"free\", not \"%.40s\"", choice);
    for (size_t i = 0; i < (size_t)image->width * image->height; i++)
        if (image->cells[i] == CELL_UNKNOWN) image->cells[i] = CELL_FREE;
    image->counts[CELL_FREE] += image->counts[CELL_UNKNOWN];
    image->counts[CELL_UNKNOWN] = 0;
    return true;
}

static bool require_free_pixel(const grid *image, part_id part) {
    const ros_metadata *map = image->metadata;
    if (image->counts[CELL_FREE]) return true;
    return job_fail(image->job, IMPORT_BAD_MAP, part,
                    "the image has no free pixel: %zu are occupied and %zu unknown, with "
                    "free_thresh %g and negate %d. %s",
                    image->counts[CELL_OCCUPIED], image->counts[CELL_UNKNOWN], map->free_thresh,
                    map->negate,
                    map->mode == MODE_TRINARY ? "Check those two keys"
                                              : "Is it a speed or cost mask, not an obstacle map?");
}

static bool add_ring(const grid *image, const outline *shape, int32_t start, json_t *rings) {
    json_t *ring = job_add_array(image->job, rings);
    const corner *first = &shape->corners[start], *at = first;
    do {
        if (!ring || !job_add_point(image->job, ring, to_world(image->metadata, at->x, at->y)))
            return false;
        at = &shape->corners[at->previous];
    } while (at != first);
    return true;
}

static bool add_obstacles(const grid *image, const outline *shape, const char *name) {
    import_job *job = image->job;
    json_t *by_ring = json_array(); /* for each outer ring, the rings of its obstacle */
    bool added = job_allocated(job, by_ring);
    for (int32_t i = 0; added && i < shape->ring_count; i++) {
        outline_ring ring = shape->rings[i];
        added = job_add_array(job, by_ring) &&
                (ring.start < 0 ||
                 add_ring(image, shape, ring.start, json_array_get(by_ring, ring.outer)));
    }
    for (int32_t i = 0; added && i < shape->ring_count; i++)
        if (shape->rings[i].outer == i)
            added = job_add_obstacle(job, json_array_get(by_ring, i), name);
    json_decref(by_ring);
    return added;
}

static bool add_blocked_pixels(grid *image, const char *name) {
    import_job *job = image->job;
    double pixel = image->metadata->resolution, tolerance = pixel;
    if (!option_length(job, PART_TOLERANCE, true, &tolerance)) return false;
    /* The factors allow for rounding, and for the sampling by which the robot was measured. */
    simplify_limits limits = {tolerance / pixel * (1 + 1e-12), 0.97 * job->robot_width / pixel,
                              1.03 * job->robot_diameter / pixel};
    outline shape;
    bool added = outline_trace(image, &shape) && outline_simplify(&shape, image, limits) &&
                 add_obstacles(image, &shape, name);
    outline_free(&shape);
    return added;
}

static bool add_boundary(import_job *job, const ros_metadata *map) {
    const rvg_point corners[] = {to_world(map, 0, map->height),
                                 to_world(map, map->width, map->height),
                                 to_world(map, map->width, 0), to_world(map, 0, 0)};
    return job_add_points(job, job_boundary(job), (rvg_ring){corners, 4});
}

static bool warn_about_map(const grid *image) {
    import_job *job = image->job;
    const ros_metadata *map = image->metadata;
    if (image->free_greys && map->mode == MODE_TRINARY && !map->negate &&
        !job_warn(job,
                  "map: free_thresh %g makes %zu pixels of grey 205 free, though that grey usually "
                  "means unknown; with free_thresh 0.196 they would block",
                  map->free_thresh, image->free_greys))
        return false;
    return job->robot_width <= map->resolution * fmin(map->width, map->height) ||
           job_warn(job, "the robot is %g wide, and the map only %g by %g m; is it in metres?",
                    job->robot_width, map->resolution * map->width, map->resolution * map->height);
}

bool raster_import_map(import_job *job, const char *yaml, ros_metadata *map) {
    grid image = {.job = job, .part = PART_IMAGE, .metadata = map};
    bool imported = metadata_read(job, PART_MAP, yaml, map) &&
                    read_image(&image, job->given[PART_IMAGE], map) &&
                    apply_unknown_option(&image) && require_free_pixel(&image, PART_MAP) &&
                    warn_about_map(&image) && add_boundary(job, map) &&
                    add_blocked_pixels(&image, NULL);
    grid_free(&image);
    return imported;
}

static bool read_mask_with_yaml(grid *image, ros_metadata *mask) {
    import_job *job = image->job;
    char *yaml = job_decode(job, PART_KEEPOUT, job->given[PART_KEEPOUT]);
    bool read = yaml && metadata_read(job, PART_KEEPOUT, yaml, mask) &&
                read_image(image, job->given[PART_KEEPOUT_IMAGE], mask);
    free(yaml);
    return read;
}

static bool read_mask_on_map(grid *image, const ros_metadata *map, ros_metadata *mask) {
    import_job *job = image->job;
    if (job->given[PART_KEEPOUT]) image->part = PART_KEEPOUT;
    if (!map || (job->given[PART_KEEPOUT] && job->given[PART_KEEPOUT_IMAGE]))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_KEEPOUT, "this must be the mask's YAML file");
    *mask = *map;
    if (!read_image(image, job->given[image->part], mask)) return false;
    return (mask->width == map->width && mask->height == map->height) ||
           job_fail(job, IMPORT_BAD_MAP, image->part,
                    "it has %d x %d pixels and the map %d x %d; give the mask's own YAML file",
                    mask->width, mask->height, map->width, map->height);
}

static bool warn_about_mask(const grid *image) {
    if (image->counts[CELL_UNKNOWN])
        return job_warn(image->job, "keepout: %zu unknown pixels of the mask block too",
                        image->counts[CELL_UNKNOWN]);
    return image->counts[CELL_OCCUPIED] || job_warn(image->job, "keepout: the mask blocks nothing");
}

bool raster_import_mask(import_job *job, const ros_metadata *map) {
    const import_part *first = job->given[PART_KEEPOUT];
    ros_metadata mask = {0};
    grid image = {.job = job, .part = PART_KEEPOUT_IMAGE, .metadata = &mask};
    bool has_yaml = first && format_of_image(first) == IMAGE_NONE && !format_foreign(first);
    bool imported =
        (has_yaml ? read_mask_with_yaml(&image, &mask) : read_mask_on_map(&image, map, &mask)) &&
        apply_unknown_option(&image) && warn_about_mask(&image) &&
        add_blocked_pixels(&image, "keepout");
    grid_free(&image);
    return imported;
}
