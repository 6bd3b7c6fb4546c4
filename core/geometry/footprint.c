#include "core/geometry/footprint.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/geometry/partition.h"
#include "core/geometry/ring.h"

/* A point that is this near to the line between its neighbours, in radii, is dropped. Rounding
 * leaves such points on the straight sides of a turned or scaled shape. */
#define FLAT_HEIGHT 1e-10

/* Below these, in map units and in square radii, tolerances that follow the radius lose their
 * sense. */
#define MIN_RADIUS 1e-12
#define MIN_AREA 1e-5

/* A mitre's length is unbounded at a needle's point. This floor on its divisor, 1 + the cosine
 * between the two normals, holds it under 4,500 times the offset. */
#define MIN_MITRE_DIVISOR 1e-7

/* An arc that is a whole number of steps gets no further one from this much rounding, in steps. */
#define STEP_ROUNDING 1e-6

double footprint_radius(const footprint *shape) {
    double radius = 0;
    for (size_t i = 0; i < shape->points.count; i++)
        radius = greater(radius, norm(shape->points.at[i]));
    return radius;
}

/* How a vertex moves when both its sides move out by 1. */
static vec mitre(cone c) {
    return times(plus(c.first, c.last), 1 / greater(1 + dot(c.first, c.last), MIN_MITRE_DIVISOR));
}

double footprint_longest_mitre(const footprint *shape) {
    double longest = 1;
    for (size_t i = 0; i < shape->points.count; i++)
        longest = greater(longest, norm(mitre(footprint_cone(shape, i))));
    return longest;
}

int footprint_grow_point(const footprint *shape, size_t i, growth by, tip out[MAX_GROWN_POINTS]) {
    assert(i < shape->points.count && (by.arc_step == 0 || by.arc_step >= FINEST_ARC_STEP));
    vec p = shape->points.at[i];
    cone c = footprint_cone(shape, i);
    if (by.arc_step == 0) {
        out[0] = (tip){plus(p, times(mitre(c), by.offset)), c};
        return 1;
    }
    if (!cone_is_convex(c)) {
        out[0] = (tip){plus(p, times(c.first, by.offset)), c};
        out[1] = (tip){plus(p, times(c.last, by.offset)), c};
        return 2;
    }
    double angle = atan2(cross(c.first, c.last), dot(c.first, c.last));
    int steps = (int)clamp(ceil(angle / by.arc_step - STEP_ROUNDING), 1, MAX_GROWN_POINTS);
    vec turn = rotation(angle / steps), normal = c.first;
    for (int k = 0; k < steps; k++) {
        cone step = {normal, k + 1 == steps ? c.last : rotate(normal, turn)};
        out[k] = (tip){plus(p, times(mitre(step), by.offset)), step};
        normal = step.last;
    }
    return steps;
}

rvg_status footprint_tips(const footprint *shape, growth by, tip_list *tips) {
    tips->count = 0;
    for (size_t i = 0; i < shape->points.count; i++) {
        if (!cone_is_convex(footprint_cone(shape, i))) continue;
        TRY_MEMORY(RESERVE(*tips, tips->count + MAX_GROWN_POINTS));
        tips->count += footprint_grow_point(shape, i, by, tips->at + tips->count);
    }
    return RVG_OK;
}

/* Counter-clockwise from the least point, so that equal shapes give equal graphs. */
static void put_in_order(vec_list *ring) {
    vec copy[RVG_MAX_FOOTPRINT_POINTS];
    size_t n = ring->count, first = 0, stride = ring_area(ring) > 0 ? 1 : n - 1;
    for (size_t i = 0; i < n; i++) {
        copy[i] = ring->at[i];
        if (compare_points(ring->at[i], ring->at[first]) < 0) first = i;
    }
    for (size_t i = 0; i < n; i++) ring->at[i] = copy[(first + i * stride) % n];
}

static void drop_flat_points(vec_list *ring, double height) {
    for (size_t i = 0; i < ring->count && ring->count > 3;) {
        if (norm(from_segment(ring->at[i], ring_previous(ring, i), ring_next(ring, i))) > height) {
            i++;
            continue;
        }
        for (size_t j = i + 1; j < ring->count; j++) ring->at[j - 1] = ring->at[j];
        ring->count--;
    }
}

rvg_status footprint_make(footprint *shape, rvg_ring ring, double inset_per_radius,
                          rvg_fault *fault) {
    *shape = (footprint){0};
    vec_list *points = &shape->points;
    TRY(ring_clean(ring, -1, points, fault));
    if (points->count > RVG_MAX_FOOTPRINT_POINTS)
        return refuse_geometry(fault, -1, "has more than 1024 points", NULL);
    TRY(ring_check_simple(points, false, fault));
    double radius = footprint_radius(shape);
    put_in_order(points);
    drop_flat_points(points, FLAT_HEIGHT * radius);
    if (radius < MIN_RADIUS || ring_area(points) < MIN_AREA * radius * radius)
        return refuse_geometry(fault, -1, "is too thin, or too far from its origin", NULL);

    TRY_MEMORY(RESIZE(shape->normals, points->count));
    for (size_t i = 0; i < points->count; i++)
        shape->normals.at[i] = right_of(unit(minus(ring_next(points, i), points->at[i])));
    vec shrunk[RVG_MAX_FOOTPRINT_POINTS];
    for (size_t i = 0; i < points->count; i++)
        shrunk[i] =
            minus(points->at[i], times(mitre(footprint_cone(shape, i)), inset_per_radius * radius));
    rvg_status status = partition_ring(points, shrunk, &shape->parts);
    if (status == RVG_BAD_GEOMETRY)
        return refuse_geometry(fault, -1, "all but touches itself", NULL);
    return status;
}

void footprint_free(footprint *shape) {
    free(shape->points.at);
    free(shape->normals.at);
    free(shape->parts.at);
}
