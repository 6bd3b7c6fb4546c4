/* From a map's rings to its walls and convex corners. */
#ifndef CORE_GEOMETRY_OUTLINES_H
#define CORE_GEOMETRY_OUTLINES_H

#include "core/geometry/map.h"

typedef enum {
    SIDES_UNKNOWN,
    OPEN_ON_LEFT,
    ONLY_CONVEX_CORNERS /* open on the left, and its concave vertices are left out at once */
} ring_sides;

/* Every vertex is taken as a convex corner on its wider side, until outlines_prune. */
rvg_status outlines_add_ring(outlines *lines, const vec_list *ring, uint32_t owner,
                             ring_sides sides);

/* The box at which walls outside a boundary's box are clipped. */
box clip_frame(box bounds);

/* Drops or clips the walls outside bounds, which would only stretch a grid. Merges the corners at
 * one point, and drops those that are not in the open. */
rvg_status outlines_prune(outlines *lines, box bounds, const regions *solid, rvg_cancel cancel);

/* A point just beside p: past rounding, but not past any other wall. */
vec point_beside(vec p, vec direction, box bounds);

#endif
