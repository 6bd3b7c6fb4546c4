#include "server/import/raster/grid.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define UNKNOWN_GREY 205

/* Partly occupied pixels, which the scale and raw modes have, count as occupied. */
static cell_kind classify(const ros_metadata *map, unsigned shade, unsigned white) {
    if (map->mode == MODE_RAW) {
        long percent = lround(255.0 * shade / white);
        return percent == 0 ? CELL_FREE : percent <= 100 ? CELL_OCCUPIED : CELL_UNKNOWN;
    }
    double occupancy = (double)(map->negate ? shade : white - shade) / white;
    if (occupancy >= map->occupied_thresh) return CELL_OCCUPIED;
    if (occupancy <= map->free_thresh) return CELL_FREE;
    return map->mode == MODE_SCALE ? CELL_OCCUPIED : CELL_UNKNOWN;
}

bool grid_allocate(grid *image, uint64_t width, uint64_t height, unsigned white) {
    if (width == 0 || height == 0)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part, "it has no pixels");
    if (width > GRID_MOST_SIDE || height > GRID_MOST_SIDE || width * height > GRID_MOST_PIXELS)
        return job_fail(image->job, IMPORT_TOO_LARGE, image->part,
                        "%" PRIu64 " x %" PRIu64 " pixels is too large: the limit is %d pixels "
                        "(8192 x 8192), and %d on a side",
                        width, height, GRID_MOST_PIXELS, GRID_MOST_SIDE);
    image->width = (int)width;
    image->height = (int)height;
    image->white = white;
    image->cells = malloc(width * height);
    image->by_shade = malloc(white + 1);
    if (!job_allocated(image->job, image->cells && image->by_shade)) return false;
    for (unsigned shade = 0; shade <= white; shade++)
        image->by_shade[shade] = classify(image->metadata, shade, white);
    return true;
}

void grid_set(grid *image, size_t pixel, unsigned shade, bool opaque) {
    cell_kind kind = opaque ? image->by_shade[shade] : CELL_UNKNOWN;
    image->cells[pixel] = kind;
    image->counts[kind]++;
    image->free_greys += kind == CELL_FREE && shade * 255 == UNKNOWN_GREY * image->white;
}

void grid_free(grid *image) {
    free(image->cells);
    free(image->by_shade);
}
