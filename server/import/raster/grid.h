/* An occupancy grid, which an image's decoder fills by the rules of ROS map_server. */
#ifndef RVGD_IMPORT_GRID_H
#define RVGD_IMPORT_GRID_H

#include <stdint.h>

#include "server/import/raster/metadata.h"

#define GRID_MAX_SIDE 32768
#define GRID_MAX_PIXELS (8192 * 8192)

/* A cell holds its occupancy in percent, as in ROS. */
enum { CELL_FREE = 0, CELL_OCCUPIED = 100, CELL_UNKNOWN = 101, CELL_VALUES };

typedef struct {
    import_job *job;
    part_id part; /* the image's */
    bool is_mask; /* only a mask's cells lie between free and occupied */
    ros_metadata metadata;
    int width, height;
    uint8_t *cells;    /* row 0 is the top */
    uint8_t *by_shade; /* the cell for each sum of red, green and blue */
    unsigned maximum;  /* of a sample */
    size_t counts[CELL_VALUES];
    size_t free_greys; /* pixels that are free, yet have the grey that map_saver gives unknown */
    size_t ambiguous;  /* coloured pixels whose mean and luma give different cells */
} grid;

/* Decodes an image of any supported format by image->metadata. file is NULL if it is missing. */
bool grid_read(grid *image, const import_part *file);
void grid_free(grid *image);

/* For the decoders. grid_allocate refuses an image past the limits. A pixel has 1 or 3 samples. */
bool grid_allocate(grid *image, uint64_t width, uint64_t height, unsigned maximum);
void grid_set(grid *image, size_t pixel, const unsigned *samples, int count, bool opaque);

bool grid_read_png(grid *image, const import_part *file);
bool grid_read_netpbm(grid *image, const import_part *file);
bool grid_read_bmp(grid *image, const import_part *file);
bool grid_read_jpeg(grid *image, const import_part *file);

/* Frees each group of at most `largest` blocked pixels that touch by a side or a corner, and warns
 * of how many went. */
bool grid_despeckle(grid *image, size_t largest);

#endif
