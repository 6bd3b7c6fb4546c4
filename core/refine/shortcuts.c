#include "core/refine/shortcuts.h"

#include "core/base/status.h"

/* The most poses that one shortcut spans. Each try checks all the way from its start again, so
 * without a bound a long run of needless poses would take quadratic time. */
#define MAX_SKIP 64

/* Radians. Total turns that differ by less are equal but for rounding. */
#define SAME_TURN 1e-12

/* Whether the robot can go straight from a to b. If it must turn on the spot, *via is the pose
 * between the turn and the move, in whichever order is free; otherwise it is b. */
static bool can_connect(const refinement *task, rvg_pose a, rvg_pose b, rvg_pose *via) {
    *via = b;
    if (!task->turn_on_spot || a.theta == b.theta || same_point(position(a), position(b)))
        return can_move(task->scene, a, b);
    for (int turn_first = 0; turn_first < 2; turn_first++) {
        *via = turn_first ? pose_at(position(a), b.theta) : pose_at(position(b), a.theta);
        if (can_move(task->scene, a, *via) && can_move(task->scene, *via, b)) return true;
    }
    return false;
}

/* The same between two poses of the route. It first tries to leave out whole turns, or every turn
 * before a goal of free heading, and then shifts the later headings to match. */
static bool can_skip_to(const refinement *task, route *way, size_t from, size_t to, rvg_pose *via) {
    rvg_pose a = way->at[from], b = way->at[to];
    double change = task->any_heading && to + 1 == way->count
                        ? a.theta - b.theta
                        : TAU * round((a.theta - b.theta) / TAU);
    if (change != 0 && can_connect(task, a, pose_at(position(b), b.theta + change), via)) {
        for (size_t i = to; i < way->count; i++) way->at[i].theta += change;
        return true;
    }
    *via = b;
    return to == from + 1 || can_connect(task, a, b, via);
}

rvg_status take_shortcuts(const refinement *task, route *way, route *scratch, size_t patience) {
    scratch->count = 0;
    TRY_MEMORY(PUSH(*scratch, way->at[0]));
    for (size_t from = 0, last = way->count - 1; from < last;) {
        size_t reached = from;
        rvg_pose via = way->at[from], next_via;
        for (size_t to = from + 1; to <= last && to - reached <= patience && to - from <= MAX_SKIP;
             to++) {
            if (!can_skip_to(task, way, from, to, &next_via)) continue;
            reached = to;
            via = next_via;
        }
        TRY_MEMORY(PUSH(*scratch, via) && PUSH(*scratch, way->at[reached]));
        TRY(cancel_status(task->cancel));
        from = reached;
    }
    route_tidy(scratch);
    TRY_MEMORY(route_copy(way, scratch));
    return RVG_OK;
}

static double length_of(const rvg_pose *poses, size_t steps) {
    return route_travel(&(route){(rvg_pose *)poses, steps + 1, 0}).length;
}

/* Spreads the turn from the first heading to `last` over the poses, in proportion to length.
 * Without `apply` it changes nothing, and says whether that motion is clear. */
static bool turn_evenly(const refinement *task, rvg_pose *poses, size_t steps, double last,
                        bool apply) {
    double total = length_of(poses, steps), gone = 0, first = poses[0].theta;
    rvg_pose before = poses[0];
    for (size_t i = 1; i <= steps; i++) {
        gone += distance(position(before), position(poses[i]));
        double theta = i == steps ? last : first + (last - first) * clamp(gone / total, 0, 1);
        rvg_pose pose = pose_at(position(poses[i]), theta);
        if (apply)
            poses[i] = pose;
        else if (!can_move(task->scene, before, pose))
            return false;
        before = pose;
    }
    return true;
}

static bool try_even_turn(const refinement *task, rvg_pose *poses, size_t steps, double last) {
    return turn_evenly(task, poses, steps, last, false) &&
           turn_evenly(task, poses, steps, last, true);
}

/* Where an even turn is blocked, the pose whose heading is furthest from it stays as it is, and the
 * parts before and after that pose are tried in turn. */
static void even_out(const refinement *task, rvg_pose *poses, size_t steps) {
    while (steps > 1) {
        double first = poses[0].theta, last = poses[steps].theta, turned = 0, worst = -INFINITY;
        size_t split = 1;
        for (size_t i = 1; i <= steps; i++) {
            turned += fabs(poses[i].theta - poses[i - 1].theta);
            double stray = fabs(poses[i].theta - (first + (last - first) * i / steps));
            if (i < steps && stray > worst) {
                worst = stray;
                split = i;
            }
        }
        if (turned <= fabs(last - first) + SAME_TURN || try_even_turn(task, poses, steps, last))
            return;
        /* Recursing into the shorter part bounds the depth. */
        if (split < steps - split) {
            even_out(task, poses, split);
            poses += split;
            steps -= split;
        } else {
            even_out(task, poses + split, steps - split);
            steps = split;
        }
    }
}

void even_out_headings(const refinement *task, route *way) {
    size_t last = way->count - 1;
    for (size_t from = last; task->any_heading && from-- > 0;)
        if (!try_even_turn(task, way->at + from, last - from, way->at[from].theta)) break;
    even_out(task, way->at, last);
}
