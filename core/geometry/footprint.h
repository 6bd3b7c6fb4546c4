/* A robot's outline, cut into convex parts, and grown or shrunk by a distance. */
#ifndef CORE_GEOMETRY_FOOTPRINT_H
#define CORE_GEOMETRY_FOOTPRINT_H

#include "core/geometry/vec.h"

typedef struct {
    vec_list points;  /* counter-clockwise */
    vec_list normals; /* of the side that leaves each point */
    id_list parts;    /* indices of points, each convex part ending with NO_ID */
} footprint;

/* The parts stay convex when the outline shrinks by up to inset_per_radius. Free *shape even on
 * failure. */
rvg_status footprint_make(footprint *shape, rvg_ring ring, double inset_per_radius,
                          rvg_fault *fault);
void footprint_free(footprint *shape);

double footprint_radius(const footprint *shape);

/* How far the sharpest tip or notch moves when all sides move by 1. */
double footprint_longest_mitre(const footprint *shape);

static inline cone footprint_cone(const footprint *shape, size_t i) {
    return (cone){shape->normals.at[i ? i - 1 : shape->normals.count - 1], shape->normals.at[i]};
}
static inline bool cone_is_convex(cone c) {
    return cross(c.first, c.last) > 0;
}

/* Sides move out by offset. With an arc step of 0 they meet in a mitre, which suits tiny offsets of
 * either sign; otherwise in a polygon round the true arc, which turns by at most that step. */
typedef struct {
    double offset, arc_step;
} growth;

/* A vertex turns by at most pi, so it grows into this many points, with one to spare for rounding.
 */
#define MAX_GROWN_POINTS 33
#define FINEST_ARC_STEP (PI / (MAX_GROWN_POINTS - 1))

/* A vertex of the grown outline. */
typedef struct {
    vec at;
    cone normals;
} tip;

typedef ARRAY(tip) tip_list;

/* Writes what the point i becomes, and returns how many those are. */
int footprint_grow_point(const footprint *shape, size_t i, growth by, tip out[MAX_GROWN_POINTS]);

/* Replaces *tips with the convex vertices of the grown outline. */
rvg_status footprint_tips(const footprint *shape, growth by, tip_list *tips);

#endif
