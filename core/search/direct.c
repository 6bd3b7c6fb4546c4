#include "core/search/direct.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

rvg_status route_straight(route *way, const rvg_scene *scene, rvg_pose start, rvg_goal goal,
                          bool at_once) {
    double turn = goal.any_heading ? 0 : remainder(goal.pose.theta - start.theta, TAU);
    rvg_pose end = pose_at(position(goal.pose), start.theta + turn);
    rvg_pose middles[] = {start, pose_at(position(start), end.theta),
                          pose_at(position(end), start.theta)};
    way->count = 0;
    for (int i = at_once || turn == 0 ? 0 : 1; i < (turn == 0 ? 1 : 3); i++) {
        if (!can_move(scene, middles[i], end) || !can_move(scene, start, middles[i])) continue;
        TRY_MEMORY(PUSH(*way, start) && PUSH(*way, middles[i]) && PUSH(*way, end));
        break;
    }
    return RVG_OK;
}

static double cost_between(const search_query *q, const terminal *start, entry out,
                           const terminal *goal, entry in) {
    const waypoint *a = &start->waypoints.at[out.waypoint], *b = &goal->waypoints.at[in.waypoint];
    return cost_of(q->weights, (rvg_travel){a->length + distance(a->at, b->at) + b->length,
                                            fabs(out.turn) + fabs(in.turn)});
}

/* What the straight move between the terminals' waypoints in an even layer would cost in all, if
 * the layer's solid allows it and that is less than limit; otherwise infinity. */
static double direct_cost(const search_query *q, const terminal *start, const terminal *goal,
                          int layer, double limit, const wall **suspect) {
    const layer_stack *s = &q->graph->stack;
    entry out = start->entries.at[layer], in = goal->entries.at[layer];
    if (out.waypoint == NO_ID || in.waypoint == NO_ID) return INFINITY;
    double cost = cost_between(q, start, out, goal, in);
    return cost < limit && !solid_is_blocked_again(layer_solid(s, layer % s->layers), &s->index,
                                                   start->waypoints.at[out.waypoint].at,
                                                   goal->waypoints.at[in.waypoint].at, suspect)
               ? cost
               : INFINITY;
}

typedef struct {
    double cost;
    entry out, in;
} meeting;

static bool can_cross(const search_query *q, vec from, vec to, double theta) {
    return can_move(&q->scene, pose_at(from, theta), pose_at(to, theta));
}

/* The robot keeps one terminal's heading, from any of its waypoints, until it is at the other. */
static void meet_at_own_heading(meeting *best, const search_query *q, const terminal *start,
                                const terminal *goal, bool the_starts) {
    const terminal *own = the_starts ? start : goal, *other = the_starts ? goal : start;
    double theta = own->place.pose.theta;
    rvg_pose far = other->place.pose;
    double turn = other->place.any_heading ? 0 : remainder(theta - far.theta, TAU);
    rvg_pose turned = pose_at(position(far), far.theta + turn);
    if (turn != 0 && !can_move(&q->scene, far, turned)) {
        turn -= copysign(TAU, turn);
        if (!can_move(&q->scene, far, pose_at(position(far), far.theta + turn))) return;
    }
    for (uint32_t i = 0; i < own->waypoints.count; i++) {
        entry mine = {i, 0}, theirs = {0, turn};
        meeting m = {0, the_starts ? mine : theirs, the_starts ? theirs : mine};
        m.cost = cost_between(q, start, m.out, goal, m.in);
        if (m.cost < best->cost && can_cross(q, own->waypoints.at[i].at, position(far), theta))
            *best = m;
    }
}

rvg_status route_direct(route *way, double *cost, const search_query *q, const terminal *start,
                        const terminal *goal) {
    const layer_stack *s = &q->graph->stack;
    meeting best = {.cost = INFINITY};
    meet_at_own_heading(&best, q, start, goal, true);
    if (!goal->place.any_heading) meet_at_own_heading(&best, q, start, goal, false);
    const wall *suspect = NULL;
    for (int layer = 0; layer < s->headings; layer++) {
        meeting m = {direct_cost(q, start, goal, layer, best.cost, &suspect),
                     start->entries.at[layer], goal->entries.at[layer]};
        if (m.cost < best.cost && can_cross(q, start->waypoints.at[m.out.waypoint].at,
                                            goal->waypoints.at[m.in.waypoint].at, layer * s->step))
            best = m;
    }
    *cost = best.cost;
    if (isinf(best.cost)) return RVG_OK;
    way->count = 0;
    TRY(route_leave(way, start, best.out));
    return route_arrive(way, goal, best.in);
}
