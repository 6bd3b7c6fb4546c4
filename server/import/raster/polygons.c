#include "server/import/raster/polygons.h"

#include <math.h>

#include "server/import/options.h"
#include "server/import/raster/outline.h"

/* Coordinates keep this many decimal digits below a pixel, so that 3 * 0.05 reads 0.15. */
#define SUBPIXEL_DIGITS 10
/* Relative. Makes a tolerance of exactly n pixels count as n, however the division rounds. */
#define TOLERANCE_ROUNDING 1e-12
/* Relative. The robot's width and diameter were sampled at whole degrees, and may be off by this.
 */
#define ROBOT_SIZE_ERROR 0.03

rvg_point pixel_to_map(const ros_metadata *map, int column, int row) {
    double x = column * map->resolution, y = (map->height - row) * map->resolution;
    double c = cos(map->origin.theta), s = sin(map->origin.theta);
    double steps = pow(10, SUBPIXEL_DIGITS - floor(log10(map->resolution * map->scale)));
    return (rvg_point){round((map->origin.x + c * x - s * y) * map->scale * steps) / steps,
                       round((map->origin.y + s * x + c * y) * map->scale * steps) / steps};
}

static bool add_ring(const grid *image, const outline *shape, int32_t start, json_t *rings) {
    json_t *ring = job_add_array(image->job, rings);
    const corner *first = &shape->corners[start], *at = first;
    do {
        if (!ring || !job_add_point(image->job, ring, pixel_to_map(&image->metadata, at->x, at->y)))
            return false;
        at = &shape->corners[at->previous];
    } while (at != first);
    return true;
}

static bool add_polygons(const grid *image, const outline *shape, json_t *polygons) {
    import_job *job = image->job;
    json_t *by_ring = json_array(); /* for each outer ring, the rings of its polygon */
    bool added = job_allocated(job, by_ring);
    for (int32_t i = 0; added && i < shape->ring_count; i++) {
        outline_ring ring = shape->rings[i];
        json_t *rings = job_add_array(job, by_ring);
        added = rings &&
                (ring.outer != i || job_allocated(job, !json_array_append(polygons, rings))) &&
                (ring.start < 0 ||
                 add_ring(image, shape, ring.start, json_array_get(by_ring, ring.outer)));
    }
    json_decref(by_ring);
    return added;
}

json_t *grid_polygons(grid *image, bool are_solid) {
    import_job *job = image->job;
    double pixel = image->metadata.resolution * image->metadata.scale, tolerance = pixel;
    if (!option_length(job, PART_TOLERANCE, true, &tolerance)) return NULL;
    simplify_limits allowed = {.tolerance = tolerance / pixel * (1 + TOLERANCE_ROUNDING)};
    if (are_solid) {
        allowed.narrowest = (1 - ROBOT_SIZE_ERROR) * job->robot_width / pixel;
        allowed.widest = (1 + ROBOT_SIZE_ERROR) * job->robot_diameter / pixel;
    }
    outline shape = {0};
    json_t *polygons = json_array();
    bool traced = job_allocated(job, polygons) && outline_trace(image, &shape) &&
                  outline_simplify(&shape, image, allowed) && add_polygons(image, &shape, polygons);
    outline_free(&shape);
    if (traced) return polygons;
    json_decref(polygons);
    return NULL;
}

bool grid_add_obstacles(grid *image, const char *name) {
    json_t *polygons = grid_polygons(image, true);
    bool added = polygons;
    for (size_t i = 0; added && i < json_array_size(polygons); i++)
        added = job_add_obstacle(image->job, json_array_get(polygons, i), name);
    json_decref(polygons);
    return added;
}
