/* The pairs of segments whose boxes overlap, by a bounding volume hierarchy. Neighbours in the list
 * share a subtree, so for the sides of rings the time is near-linear however unevenly they lie. */
#ifndef CORE_GEOMETRY_BOX_TREE_H
#define CORE_GEOMETRY_BOX_TREE_H

#include "core/geometry/vec.h"

typedef struct {
    vec a, b;
} segment_ends;

/* Any status but RVG_OK ends the search, and is passed on. */
typedef rvg_status pair_visitor(void *context, uint32_t i, uint32_t j);

/* Visits every pair of different segments that meet, and some that do not, at least once. */
rvg_status visit_near_pairs(const segment_ends *segments, size_t count, pair_visitor *visit,
                            void *context, rvg_cancel cancel);

#endif
