#include "core/geometry/ring.h"

#include <string.h>

#include "core/base/status.h"
#include "core/geometry/box_tree.h"

/* Up to this many points, trying every pair of sides is quicker than a tree. */
#define SMALL_RING 12
/* Pairs of sides that the check of a boundary or a footprint may compare: a few seconds' work. */
#define MAX_PAIRS 20000000
/* The same per side, for obstacles, where giving up costs only speed. A floor plan needs a few. */
#define PAIRS_PER_SIDE 32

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

/* The side that leaves a ring's point. */
typedef struct {
    const vec_list *ring;
    size_t point;
} ring_side;

/* How the first side's ring, as it passes that side's start, meets the second, end excluded. */
static meeting start_meets_side(ring_side first, ring_side second) {
    vec p = first.ring->at[first.point];
    vec a = second.ring->at[second.point], b = ring_next(second.ring, second.point);
    if (same_point(p, a))
        a = ring_previous(second.ring, second.point);
    else if (!is_midway(a, p, b))
        return APART;
    vec previous = ring_previous(first.ring, first.point),
        next = ring_next(first.ring, first.point);
    int before = side_of_chain(minus(a, p), minus(b, p), minus(previous, p));
    int after = side_of_chain(minus(a, p), minus(b, p), minus(next, p));
    return before * after < 0 ? CROSSING : TOUCHING;
}

static meeting sides_meet(ring_side first, ring_side second, vec *place) {
    vec a = first.ring->at[first.point], b = ring_next(first.ring, first.point);
    vec c = second.ring->at[second.point], d = ring_next(second.ring, second.point);
    double from_a = cross(minus(d, c), minus(a, c)), from_b = cross(minus(d, c), minus(b, c));
    double from_c = cross(minus(b, a), minus(c, a)), from_d = cross(minus(b, a), minus(d, a));
    if (from_a * from_b < 0 && from_c * from_d < 0) {
        *place = between(a, b, from_a / (from_a - from_b));
        return CROSSING;
    }
    meeting at_a = from_a == 0 ? start_meets_side(first, second) : APART;
    meeting at_c = from_c == 0 ? start_meets_side(second, first) : APART;
    *place = at_a >= at_c ? a : c;
    return at_a >= at_c ? at_a : at_c;
}

typedef struct {
    const vec_list *rings;
    size_t ring_count;
    ARRAY(ring_side) sides;
    size_t pairs_left;
    bool may_touch;
    rvg_fault *fault;
    bool *is_apart; /* per ring */
} ring_check;

static rvg_status visit_sides(ring_check *check, pair_visitor *visit, rvg_cancel cancel) {
    for (const vec_list *ring = check->rings; ring < check->rings + check->ring_count; ring++)
        for (size_t i = 0; i < ring->count; i++)
            TRY_MEMORY(PUSH(check->sides, (ring_side){ring, i}));
    segment_ends *ends = allocate(check->sides.count, sizeof *ends);
    TRY_MEMORY(ends);
    for (size_t i = 0; i < check->sides.count; i++) {
        ring_side s = check->sides.at[i];
        ends[i] = (segment_ends){s.ring->at[s.point], ring_next(s.ring, s.point)};
    }
    rvg_status status = visit_near_pairs(ends, check->sides.count, visit, check, cancel);
    free(ends);
    return status;
}

static rvg_status refuse_meeting(void *context, uint32_t i, uint32_t j) {
    ring_check *check = context;
    vec place;
    meeting how = sides_meet(check->sides.at[i], check->sides.at[j], &place);
    if (how == CROSSING) return refuse_geometry(check->fault, -1, "crosses itself", &place);
    if (how == TOUCHING && !check->may_touch)
        return refuse_geometry(check->fault, -1, "touches itself", &place);
    if (--check->pairs_left == 0)
        return refuse_geometry(check->fault, -1, "has too many sides crowded together", &place);
    return RVG_OK;
}

rvg_status ring_check_simple_until(const vec_list *ring, bool may_touch, rvg_cancel cancel,
                                   rvg_fault *fault) {
    ring_check check = {ring, 1, .pairs_left = MAX_PAIRS, .may_touch = may_touch, .fault = fault};
    rvg_status status = visit_sides(&check, refuse_meeting, cancel);
    free(check.sides.at);
    if (status == RVG_OK && ring_area(ring) == 0)
        return refuse_geometry(fault, -1, "has no area", NULL);
    return status;
}

static rvg_status note_meeting(void *context, uint32_t i, uint32_t j) {
    ring_check *check = context;
    ring_side a = check->sides.at[i], b = check->sides.at[j];
    vec place;
    if (sides_meet(a, b, &place) != APART)
        check->is_apart[a.ring - check->rings] = check->is_apart[b.ring - check->rings] = false;
    return --check->pairs_left > 0 ? RVG_OK : RVG_GAVE_UP;
}

static bool small_ring_is_simple(const vec_list *ring) {
    vec place;
    for (size_t i = 0; i < ring->count; i++)
        for (size_t j = 0; j < i; j++)
            if (sides_meet((ring_side){ring, i}, (ring_side){ring, j}, &place) != APART)
                return false;
    return true;
}

rvg_status rings_find_apart(const vec_list *rings, size_t count, rvg_cancel cancel,
                            bool *is_apart) {
    ring_check check = {rings, count, .is_apart = is_apart};
    for (size_t i = 0; i < count; i++) {
        is_apart[i] = rings[i].count >= 3;
        check.pairs_left += PAIRS_PER_SIDE * rings[i].count;
    }
    if (count == 1 && rings->count <= SMALL_RING) {
        *is_apart &= small_ring_is_simple(rings);
        return RVG_OK;
    }
    rvg_status status = visit_sides(&check, note_meeting, cancel);
    free(check.sides.at);
    if (status != RVG_GAVE_UP) return status;
    memset(is_apart, 0, count * sizeof *is_apart);
    return RVG_OK;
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
