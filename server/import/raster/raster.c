#include "server/import/raster/raster.h"

#include <math.h>
#include <strings.h>

#include "server/import/options.h"
#include "server/import/raster/polygons.h"
#include "server/text/scan.h"

/* In pixels. It bounds the memory of the search for specks. */
#define MAX_SPECK 1000000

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

static bool require_free_pixel(const grid *image) {
    const ros_metadata *map = &image->metadata;
    if (image->counts[CELL_FREE]) return true;
    return job_fail(
        image->job, IMPORT_BAD_MAP, PART_MAP,
        "the image has no free pixel: %zu are occupied and %zu unknown, with "
        "free_thresh %g and negate %d. %s",
        image->counts[CELL_OCCUPIED], image->counts[CELL_UNKNOWN], map->free_thresh, map->negate,
        map->mode == MODE_TRINARY ? "Check those two keys"
                                  : "A speed or cost mask belongs in --speed-mask or --keepout");
}

static bool apply_despeckle_option(grid *image) {
    const char *text = image->job->values[PART_DESPECKLE];
    double largest = 0;
    if (text && (!parse_number(text, &largest) || largest < 0 || largest > MAX_SPECK ||
                 largest != floor(largest)))
        return job_fail(image->job, IMPORT_BAD_REQUEST, PART_DESPECKLE,
                        "\"%.40s\" is not a whole number of pixels from 0 to %d", text, MAX_SPECK);
    return largest == 0 || grid_despeckle(image, (size_t)largest);
}

static bool add_boundary(import_job *job, const ros_metadata *map) {
    const rvg_point corners[] = {pixel_to_map(map, 0, map->height),
                                 pixel_to_map(map, map->width, map->height),
                                 pixel_to_map(map, map->width, 0), pixel_to_map(map, 0, 0)};
    return job_add_points(job, job_boundary(job), (rvg_ring){corners, 4});
}

static bool warn_about_map(const grid *image) {
    import_job *job = image->job;
    const ros_metadata *map = &image->metadata;
    if (image->free_greys && map->mode == MODE_TRINARY && !map->negate &&
        !job_warn(job,
                  "map: free_thresh %g makes %zu pixels of grey 205 free, though that grey usually "
                  "means unknown; with free_thresh 0.196 they would block",
                  map->free_thresh, image->free_greys))
        return false;
    double width = map->resolution * map->scale * map->width,
           height = map->resolution * map->scale * map->height;
    return job->robot_width <= fmin(width, height) ||
           job_warn(job, "the robot is %g wide, and the map only %g by %g m; is it in metres?",
                    job->robot_width, width, height);
}

bool raster_import_map(import_job *job, const char *yaml, ros_metadata *map) {
    grid image = {.job = job, .part = PART_IMAGE};
    bool imported = metadata_read(job, PART_MAP, yaml, &image.metadata) &&
                    option_positive(job, PART_SCALE, &image.metadata.scale) &&
                    grid_read(&image, job->given[PART_IMAGE]) && apply_unknown_option(&image) &&
                    require_free_pixel(&image) && apply_despeckle_option(&image) &&
                    warn_about_map(&image) && add_boundary(job, &image.metadata) &&
                    grid_add_obstacles(&image, NULL) &&
                    (image.metadata.scale != 1 || job_set_metres(job));
    *map = image.metadata;
    grid_free(&image);
    return imported;
}
