#include "core/geometry/robot.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/geometry/ring.h"

/* A clearance rounds the footprint's corners. Up to this resolution, a polygon that turns by this
 * angle at each point stands for the rounding, and is at most 8 % of the clearance too large. */
#define COARSE_RESOLUTION 36.0
#define COARSEST_ARC_STEP (PI / 4)

/* The pattern search for the inscribed disc. An odd number of directions is not blind along the
 * ridge of a symmetric shape. */
#define DISC_ROUNDS 24
#define DISC_DIRECTIONS 7

/* A footprint is symmetric if turning moves it by less than this share of a touch, which the
 * graph's own margin covers. */
#define SYMMETRY_TOLERANCE (1.0 / 16)

growth robot_growth(const rvg_robot *robot, double margin, int resolution) {
    /* The polygon's error goes with the square of its step. With this step it falls as 1 /
     * resolution, as the error of a layer's heading does. */
    double step = clamp(COARSEST_ARC_STEP * sqrt(COARSE_RESOLUTION / resolution), FINEST_ARC_STEP,
                        COARSEST_ARC_STEP);
    return (growth){robot->clearance + margin, robot->padding > 0 ? step : 0};
}

double robot_depth(const rvg_robot *robot, vec p) {
    const vec_list *ring = &robot->shape.points;
    double nearest = INFINITY;
    bool inside = false;
    for (size_t i = 0; i < ring->count; i++) {
        vec a = ring->at[i], b = ring_next(ring, i);
        nearest = lesser(nearest, norm(from_segment(p, a, b)));
        inside ^=
            (a.y <= p.y) != (b.y <= p.y) && (cross(minus(b, a), minus(p, a)) > 0) == (b.y > a.y);
    }
    return inside ? nearest : -nearest;
}

static bool try_inner(rvg_robot *robot, vec p) {
    double depth = robot_depth(robot, p);
    if (depth <= robot->inner_radius) return false;
    robot->inner = p;
    robot->inner_radius = depth;
    return true;
}

/* Starts at the deepest of the pieces' centres, and moves deeper while it can. The disc need not be
 * the largest: a smaller one only proves fewer goals unreachable. */
static void find_inner_disc(rvg_robot *robot) {
    for (size_t i = 0; i < robot->core.pieces.count; i++) {
        const piece *p = &robot->core.pieces.at[i];
        vec sum = {0, 0};
        for (int k = 0; k < p->count; k++) sum = plus(sum, p->sides[k].at);
        try_inner(robot, times(sum, 1.0 / p->count));
    }
    double step = robot->inner_radius;
    for (int round = 0; round < DISC_ROUNDS; round++) {
        bool deeper = false;
        for (int k = 0; k < DISC_DIRECTIONS; k++)
            deeper |= try_inner(
                robot, plus(robot->inner, times(rotation(k * TAU / DISC_DIRECTIONS), step)));
        if (!deeper) step /= 2;
    }
}

static int find_symmetry(const vec_list *ring, double tolerance) {
    size_t n = ring->count;
    for (size_t order = n; order > 1; order--) {
        bool same = n % order == 0;
        vec turn = rotation(TAU / order);
        for (size_t i = 0; same && i < n; i++) {
            vec expected = rotate(ring->at[i], turn);
            same = distance(expected, ring->at[(i + n / order) % n]) * order <= tolerance;
        }
        if (same) return (int)order;
    }
    return 1;
}

static rvg_status robot_init(rvg_robot *robot, rvg_ring ring, rvg_fault *fault) {
    TRY(footprint_make(&robot->shape, ring, TOUCH_DEPTH, fault));
    const vec_list *points = &robot->shape.points;
    robot->radius = footprint_radius(&robot->shape) + robot->clearance;
    robot->touch = TOUCH_DEPTH * robot->radius / footprint_longest_mitre(&robot->shape);
    robot->symmetry = find_symmetry(points, SYMMETRY_TOLERANCE * robot->touch);
    /* A clearance becomes padding round the bare footprint. With next to none, the core shrinks. */
    double rest = robot->clearance - robot->touch;
    if (rest > robot->touch)
        robot->padding = rest;
    else
        robot->core_growth.offset = rest;
    TRY(solid_make(&robot->core, &robot->shape, robot->core_growth, PI, 0));
    TRY_MEMORY(RESERVE(robot->core_outline, points->count + MAX_GROWN_POINTS));
    for (size_t i = 0; i < points->count; i++)
        robot->core_outline.count +=
            footprint_grow_point(&robot->shape, i, robot->core_growth, robot->core_outline.at + i);
    find_inner_disc(robot);
    assert(robot->inner_radius > 0);

    vec sorted[RVG_MAX_FOOTPRINT_POINTS];
    for (size_t i = 0; i < points->count; i++) sorted[i] = points->at[i];
    TRY_MEMORY(RESERVE(robot->hull, points->count + 1));
    robot->hull.count = convex_hull(sorted, points->count, robot->hull.at);
    return RVG_OK;
}

rvg_status rvg_robot_create(rvg_ring outline, double clearance, rvg_robot **robot,
                            rvg_fault *fault) {
    *robot = NULL;
    if (!(clearance >= 0 && clearance <= RVG_MAX_COORDINATE)) return RVG_BAD_ARGUMENT;
    rvg_robot *made = allocate(1, sizeof *made);
    TRY_MEMORY(made);
    atomic_init(&made->references, 1);
    made->clearance = clearance;
    rvg_status status = robot_init(made, outline, fault);
    if (status == RVG_OK)
        *robot = made;
    else
        rvg_robot_release(made);
    return status;
}

double rvg_robot_radius(const rvg_robot *robot) {
    return footprint_radius(&robot->shape);
}

rvg_robot *rvg_robot_retain(rvg_robot *robot) {
    atomic_fetch_add(&robot->references, 1);
    return robot;
}

void rvg_robot_release(rvg_robot *robot) {
    if (!robot || atomic_fetch_sub(&robot->references, 1) > 1) return;
    footprint_free(&robot->shape);
    solid_free(&robot->core);
    free(robot->core_outline.at);
    free(robot->hull.at);
    free(robot);
}
