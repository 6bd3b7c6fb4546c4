/* The rings between blocked and free pixels. Coordinates are whole numbers: pixel (x, y) is the
 * square from (x, y) to (x + 1, y + 1). */
#ifndef RVGD_IMPORT_OUTLINE_H
#define RVGD_IMPORT_OUTLINE_H

#include "server/import/raster/grid.h"

#define OUTLINE_MAX_CORNERS 4000000

/* Going from a corner to the next, the blocked side is where the cross product is positive. Two
 * blocked pixels that meet only at a point belong to one ring, which has two corners there: each
 * bounds one of the free wedges. */
typedef struct {
    int32_t x, y;
    int32_t previous, next;
    int32_t ring;
    bool removed;
    bool checked; /* found not removable; worth another try only when a neighbour goes */
} corner;

typedef struct {
    int32_t start; /* one of its corners, or -1 once the ring is gone */
    int32_t outer; /* the ring round its obstacle, which is itself unless it is a hole */
} outline_ring;

typedef struct {
    corner *corners; /* sorted by y, then x */
    int32_t count;
    int32_t *row_starts; /* for each y from 0 to the height, and one more */
    outline_ring *rings; /* a hole comes after its outer ring */
    int32_t ring_count;
} outline;

/* Every cell that is not CELL_FREE is blocked. The caller frees *shape, even on failure. */
bool outline_trace(const grid *image, outline *shape);
void outline_free(outline *shape);

/* In pixels. A gap under narrowest is closed to the robot anyway, and may shrink. A gap over widest
 * may shrink to widest, where the robot still turns. A gap between the two keeps its width. */
typedef struct {
    double tolerance;
    double narrowest, widest;
} simplify_limits;

/* Removes corners, moving outlines outward only and at most by the tolerance. Rings never come to
 * cross or touch. Overwrites the grid's cells. */
bool outline_simplify(outline *shape, grid *image, simplify_limits limits);

#endif
