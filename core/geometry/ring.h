/* Closed chains of points. */
#ifndef CORE_GEOMETRY_RING_H
#define CORE_GEOMETRY_RING_H

#include "core/geometry/vec.h"

/* Describes the fault, if one is asked for, and returns RVG_BAD_GEOMETRY. place may be NULL. */
rvg_status refuse_geometry(rvg_fault *fault, ptrdiff_t obstacle, const char *reason,
                           const vec *place);

/* Replaces *points with the ring's, less repeats and points midway along a straight side. */
rvg_status ring_clean(rvg_ring ring, ptrdiff_t obstacle, vec_list *points, rvg_fault *fault);

/* Refuses a clean ring that crosses itself, has no area or, unless may_touch, touches itself. */
rvg_status ring_check_simple_until(const vec_list *ring, bool may_touch, rvg_cancel cancel,
                                   rvg_fault *fault);

static inline rvg_status ring_check_simple(const vec_list *ring, bool may_touch, rvg_fault *fault) {
    return ring_check_simple_until(ring, may_touch, (rvg_cancel){0}, fault);
}

/* Tells for each clean ring whether it is sure to meet neither itself nor another of them. */
rvg_status rings_find_apart(const vec_list *rings, size_t count, rvg_cancel cancel, bool *is_apart);

/* Positive if counter-clockwise. */
double ring_area(const vec_list *ring);

/* Sorts points, writes their convex hull counter-clockwise to hull, which has room for count + 1,
 * and returns its size. */
size_t convex_hull(vec *points, size_t count, vec *hull);

static inline vec ring_next(const vec_list *ring, size_t i) {
    return ring->at[i + 1 < ring->count ? i + 1 : 0];
}
static inline vec ring_previous(const vec_list *ring, size_t i) {
    return ring->at[i > 0 ? i - 1 : ring->count - 1];
}

#endif
