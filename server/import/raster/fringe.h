/* The fringe: all within the tolerance of a blocked pixel, which an outline may take in. */
#ifndef RVGD_IMPORT_FRINGE_H
#define RVGD_IMPORT_FRINGE_H

#include "server/import/raster/grid.h"

typedef struct {
    const uint8_t *cells;
    int width, height;
    double tolerance; /* in pixels */
} fringe;

/* Uses up the grid's cells, which must outlive *area. */
bool fringe_mark(grid *image, double tolerance, fringe *area);

/* Whether a triangle lies in the fringe where it crosses row y, from column first up to end. It may
 * be false of one that does, never the reverse. Adds the pixels that it looked at to *work. */
bool fringe_holds(const fringe *area, const rvg_point triangle[3], int y, int first, int end,
                  int64_t *work);

#endif
