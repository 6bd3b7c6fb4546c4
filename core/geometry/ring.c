#include "core/geometry/ring.h"

#include <string.h>

#include "core/base/status.h"
#include "core/geometry/walls.h"

/* The largest ring that is checked by trying every pair of sides. */
#define SMALL_RING 64
/* Pairs of sides that a check may compare. A floor plan needs a few per side. */
#define MAX_PAIRS 20000000

rvg_status refuse_geometry(rvg_fault *fault, ptrdiff_t obstacle, const char *reason,
                           const vec *place) {
    if (fault) *fault = (rvg_fault){reason, obstacle, place != NULL, place ? *place : (vec){0, 0}};
    return RVG_BAD_GEOMETRY;
}

static bool has_three_points(rvg_ring ring) {
    const vec *second = NULL;
    for (size_t i = 1; i < ring.count; i++) {
        if (same_point(ring.points[i], ring.points[0])) continue;
        if (!second) second = &ring.points[i];
        if (!same_point(ring.points[i], *second)) return true;
    }
    return false;
}

static bool is_midway(vec a, vec p, vec b) {
    return cross(minus(p, a), minus(b, p)) == 0 && dot(minus(p, a), minus(b, p)) > 0;
}

rvg_status ring_clean(rvg_ring ring, ptrdiff_t obstacle, vec_list *points, rvg_fault *fault) {
    for (size_t i = 0; i < ring.count; i++)
        if (!in_range(ring.points[i]))
            return refuse_geometry(fault, obstacle, "has a coordinate that is out of range", NULL);
    if (!has_three_points(ring))
        return refuse_geometry(fault, obstacle, "has fewer than three distinct points", NULL);
    TRY_MEMORY(RESERVE(*points, ring.count));
    vec *at = points->at;
    size_t n = 0;
    for (size_t i = 0; i < ring.count; i++) {
        vec p = ring.points[i];
        if (n > 0 && same_point(p, at[n - 1])) continue;
        if (n > 1 && is_midway(at[n - 2], at[n - 1], p)) n--;
        at[n++] = p;
    }
    if (n > 2 && same_point(at[0], at[n - 1])) n--;
    if (n > 2 && is_midway(at[n - 2], at[n - 1], at[0])) n--;
    if (n > 2 && is_midway(at[n - 1], at[0], at[1])) memmove(at, at + 1, --n * sizeof *at);
    points->count = n;
    return RVG_OK;
}

double ring_area(const vec_list *ring) {
    double twice = 0;
    for (size_t i = 1; i + 1 < ring->count; i++)
        twice += cross(minus(ring->at[i], ring->at[0]), minus(ring->at[i + 1], ring->at[0]));
    return twice / 2;
}

typedef enum { APART, TOUCHING, CROSSING } meeting;

/* -1 or 1 for the two sides of the chain that leaves the origin along a and b; 0 on it. */
static int side_of_chain(vec a, vec b, vec direction) {
    double to_b = atan2(cross(a, b), dot(a, b));
    double to_direction = atan2(cross(a, direction), dot(a, direction));
    if (to_direction == 0 || (cross(b, direction) == 0 && dot(b, direction) > 0)) return 0;
    return COMPARE(to_direction + (to_direction < 0 ? TAU : 0), to_b + (to_b < 0 ? TAU : 0));
}

/* How the ring meets its side j, end excluded, as it passes through its point i. */
static meeting point_meets_side(const vec_list *ring, size_t i, size_t j) {
    vec p = ring->at[i], a = ring->at[j], b = ring_next(ring, j);
    if (same_point(p, a))
        a = ring_previous(ring, j);
    else if (!is_midway(a, p, b))
        return APART;
    int before = side_of_chain(minus(a, p), minus(b, p), minus(ring_previous(ring, i), p));
    int after = side_of_chain(minus(a, p), minus(b, p), minus(ring_next(ring, i), p));
    return before * after < 0 ? CROSSING : TOUCHING;
}

static meeting sides_meet(const vec_list *ring, size_t i, size_t j, vec *place) {
    vec a = ring->at[i], b = ring_next(ring, i), c = ring->at[j], d = ring_next(ring, j);
    double from_a = cross(minus(d, c), minus(a, c)), from_b = cross(minus(d, c), minus(b, c));
    double from_c = cross(minus(b, a), minus(c, a)), from_d = cross(minus(b, a), minus(d, a));
    if (from_a * from_b < 0 && from_c * from_d < 0) {
        *place = between(a, b, from_a / (from_a - from_b));
        return CROSSING;
    }
    *place = a;
    return from_a == 0 ? point_meets_side(ring, i, j) : APART;
}

static rvg_status check_sides(const vec_list *ring, const wall_index *sides, bool may_touch,
                              rvg_fault *fault) {
    size_t pairs = 0;
    for (const wall *w = sides->walls; w < sides->walls + sides->wall_count; w++) {
        strip near = strip_along(sides, w->a, w->b, 0);
        for (const wall *other; (other = strip_next_wall(&near));) {
            vec place;
            if (++pairs > MAX_PAIRS)
                return refuse_geometry(fault, -1, "has too many sides crowded together", &w->a);
            if (other->owner == w->owner) continue;
            meeting how = sides_meet(ring, w->owner, other->owner, &place);
            if (how == CROSSING) return refuse_geometry(fault, -1, "crosses itself", &place);
            if (how == TOUCHING && !may_touch)
                return refuse_geometry(fault, -1, "touches itself", &place);
        }
    }
    return RVG_OK;
}

rvg_status ring_check_simple(const vec_list *ring, bool may_touch, rvg_fault *fault) {
    outlines sides = {0};
    wall_index index;
    TRY_MEMORY(RESIZE(sides.walls, ring->count));
    for (size_t i = 0; i < ring->count; i++)
        sides.walls.at[i] = wall_between(ring->at[i], ring_next(ring, i), (uint32_t)i);
    rvg_status status = wall_index_build(&index, &sides, 0, 0);
    if (status == RVG_OK) status = check_sides(ring, &index, may_touch, fault);
    wall_index_free(&index);
    outlines_free(&sides);
    if (status == RVG_OK && ring_area(ring) == 0)
        return refuse_geometry(fault, -1, "has no area", NULL);
    return status;
}

bool ring_is_small_and_simple(const vec_list *ring) {
    if (ring->count < 3 || ring->count > SMALL_RING) return false;
    for (size_t i = 0; i < ring->count; i++) {
        for (size_t j = 0; j < ring->count; j++) {
            vec place;
            if (i != j && sides_meet(ring, i, j, &place) != APART) return false;
        }
    }
    return true;
}

static int by_position(const void *a, const void *b) {
    return compare_points(*(const vec *)a, *(const vec *)b);
}

static size_t extend_hull(vec *hull, size_t size, size_t fixed, vec p) {
    while (size > fixed + 1 &&
           cross(minus(hull[size - 1], hull[size - 2]), minus(p, hull[size - 1])) <= 0)
        size--;
    hull[size] = p;
    return size + 1;
}

size_t convex_hull(vec *points, size_t count, vec *hull) {
    qsort(points, count, sizeof *points, by_position);
    size_t size = 0;
    for (size_t i = 0; i < count; i++) size = extend_hull(hull, size, 0, points[i]);
    size_t lower = size - 1;
    /* Rounding could put a point on both chains; the bound on size keeps that harmless. */
    for (size_t i = count - 1; i-- > 0;)
        size = extend_hull(hull, size > count ? count : size, lower, points[i]);
    return size - 1;
}
