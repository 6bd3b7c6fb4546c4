/* The blocked pixels, dilated by the tolerance: the area into which an outline may grow. */
#ifndef RVGD_IMPORT_DILATION_H
#define RVGD_IMPORT_DILATION_H

#include "server/import/raster/grid.h"

typedef struct {
    const uint8_t *cells;
    int width, height;
    double tolerance; /* in pixels */
} dilation;

/* Overwrites the grid's cells, which must outlive *area. */
bool dilation_compute(grid *image, double tolerance, dilation *area);

/* Whether a triangle lies in the dilation where it crosses row y, from column first up to end. The
 * test is conservative: it may wrongly say no, but never yes. Adds the pixels looked at to *work.
 */
bool dilation_contains(const dilation *area, const rvg_point triangle[3], int y, int first, int end,
                       int64_t *work);

#endif
