/* To compare obstacles would not do, since one polygon may be all the walls of a building. So walls
 * are compared, by two rules:
 *
 * - Each wall that the move meets is overlapped at its start, or joined to such a one by other
 *   walls that it meets. The robot may then brush on round a corner that it is caught on.
 * - The robot's middle may leave an obstacle, but not enter one. So a robot that overlaps a thin
 *   fence stays on its own side. */
#include "core/collision/escape.h"

#include "core/base/status.h"
#include "core/collision/check.h"
#include "core/collision/motion.h"

typedef struct {
    const wall *wall;
    bool is_crossed; /* by the robot's middle */
} met_wall;

typedef struct {
    const rvg_robot *body;
    rvg_cancel cancel;
    step move, still;
    vec middle_from, middle_to;
    ARRAY(met_wall) met; /* of one wall set */
    size_t old_count;    /* those that the first rule allows; they come first */
} escape;

/* A point on the line counts as right of it, so that a joint between walls is crossed once. */
static bool is_on_left(vec p, vec a, vec b) {
    return cross(minus(b, a), minus(p, a)) > 0;
}

static bool middle_crosses(const escape *e, const wall *w) {
    vec from = e->middle_from, to = e->middle_to;
    return is_on_left(w->a, from, to) != is_on_left(w->b, from, to) &&
           is_on_left(from, w->a, w->b) != is_on_left(to, w->a, w->b);
}

static void mark_old(escape *e, size_t i) {
    met_wall old = e->met.at[i];
    e->met.at[i] = e->met.at[e->old_count];
    e->met.at[e->old_count++] = old;
}

/* Whether the middle has already crossed a wall of this obstacle. The move ends in the open, so one
 * crossing only leaves the obstacle, but a second means that it was entered too. */
static bool has_crossed(const escape *e, uint32_t owner) {
    for (size_t i = 0; i < e->old_count; i++)
        if (e->met.at[i].is_crossed && e->met.at[i].wall->owner == owner) return true;
    return false;
}

static rvg_status gather_walls(escape *e, const wall_index *index) {
    e->met.count = e->old_count = 0;
    strip near = strip_along(index, position(e->move.from), position(e->move.to), e->body->radius);
    for (const wall *w; (w = strip_next_wall(&near));) {
        if (!wall_blocks_step(w, e->body, &e->move, FOR_VERDICTS)) continue;
        bool is_crossed = middle_crosses(e, w);
        if (is_crossed && has_crossed(e, w->owner)) return RVG_IN_COLLISION;
        TRY_MEMORY(PUSH(e->met, (met_wall){w, is_crossed}));
        if (is_crossed || wall_blocks_step(w, e->body, &e->still, FOR_VERDICTS))
            mark_old(e, e->met.count - 1);
    }
    return RVG_OK;
}

static bool are_joined(const wall *v, const wall *w, double within) {
    double least = lesser(lesser(distance_squared(v->a, w->a), distance_squared(v->a, w->b)),
                          lesser(distance_squared(v->b, w->a), distance_squared(v->b, w->b)));
    return v->owner == w->owner && least <= within * within;
}

static rvg_status check_wall_set(escape *e, const wall_index *index) {
    TRY(gather_walls(e, index));
    for (size_t old = 0; old < e->old_count && e->old_count < e->met.count; old++) {
        TRY(cancel_status(e->cancel));
        for (size_t i = e->old_count; i < e->met.count; i++)
            if (are_joined(e->met.at[old].wall, e->met.at[i].wall, e->body->touch)) mark_old(e, i);
    }
    return e->old_count == e->met.count ? RVG_OK : RVG_IN_COLLISION;
}

rvg_status check_escape(const rvg_scene *scene, rvg_pose from, rvg_pose to, rvg_cancel cancel) {
    rvg_robot *body;
    TRY(robot_with_clearance(scene->robot, 0, &body));
    escape e = {.body = body,
                .cancel = cancel,
                .move = path_step(RVG_HOLONOMIC, from, to),
                .still = path_step(RVG_HOLONOMIC, from, from),
                .middle_from = inner_point(body, from),
                .middle_to = inner_point(body, to)};
    rvg_status status = RVG_OK;
    for (int k = 0; status == RVG_OK && k < wall_set_count(scene); k++)
        status = check_wall_set(&e, wall_set(scene, k));
    free(e.met.at);
    rvg_robot_release(body);
    return status;
}
