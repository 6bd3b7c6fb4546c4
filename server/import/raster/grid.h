/* An occupancy grid, which an image's decoder fills by the rules of ROS map_server. */
#ifndef RVGD_IMPORT_GRID_H
#define RVGD_IMPORT_GRID_H

#include <stdint.h>

#include "server/import/raster/metadata.h"

#define GRID_MOST_SIDE 32768
#define GRID_MOST_PIXELS (8192 * 8192)

typedef enum { CELL_FREE, CELL_OCCUPIED, CELL_UNKNOWN, CELL_KINDS } cell_kind;

typedef struct {
    import_job *job;
    part_id part; /* the image's */
    const ros_metadata *metadata;
    int width, height;
    uint8_t *cells;    /* a cell_kind for each pixel; row 0 is the top */
    uint8_t *by_shade; /* the cell_kind of each shade from 0 to white */
    unsigned white;
    size_t counts[CELL_KINDS];
    size_t free_greys; /* pixels that are free, yet have the grey that map_saver gives unknown */
} grid;

/* Refuses an image past the limits. A shade is the sum of a pixel's channels, at most white. */
bool grid_allocate(grid *image, uint64_t width, uint64_t height, unsigned white);
void grid_set(grid *image, size_t pixel, unsigned shade, bool opaque);
void grid_free(grid *image);

bool grid_read_png(grid *image, const import_part *file);
bool grid_read_netpbm(grid *image, const import_part *file);

#endif
