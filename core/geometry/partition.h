#ifndef CORE_GEOMETRY_PARTITION_H
#define CORE_GEOMETRY_PARTITION_H

#include "core/geometry/vec.h"

/* Cuts a simple counter-clockwise ring of at most RVG_MAX_FOOTPRINT_POINTS into convex parts along
 * diagonals. The parts are convex on the points of shrunk, a slightly smaller copy, too. Appends
 * each part's indices and NO_ID to *parts. RVG_BAD_GEOMETRY if rounding leaves no ear to clip. */
rvg_status partition_ring(const vec_list *ring, const vec *shrunk, id_list *parts);

#endif
