#include "core/refine/subdivide.h"

#include "core/base/status.h"

/* Radians. In a step that turns further, a vertex can near a wall twice, and only one of those
 * moments would be constrained. */
#define MAX_TURN 0.65

static rvg_status add_step(const refinement *task, route *out, rvg_pose to) {
    rvg_pose from = LAST(*out);
    int parts = task->turn_on_spot ? 1 : (int)(fabs(to.theta - from.theta) / MAX_TURN) + 1;
    for (int part = 1; part < parts; part++)
        TRY_MEMORY(PUSH(*out, pose_between(from, to, (double)part / parts)));
    TRY_MEMORY(PUSH(*out, to));
    return RVG_OK;
}

rvg_status subdivide_route(const refinement *task, route *way, route *scratch, split_rule rule,
                           const double *contacts) {
    scratch->count = 0;
    TRY_MEMORY(PUSH(*scratch, way->at[0]));
    for (size_t i = 0; i + 1 < way->count; i++) {
        rvg_pose from = way->at[i], to = way->at[i + 1];
        bool is_long = distance(position(from), position(to)) > task->scene->robot->radius;
        double at = rule == SPLIT_AT_CONTACT           ? contacts[i]
                    : rule == SPLIT_IN_HALF && is_long ? 0.5
                                                       : 0;
        if (at > 0) TRY(add_step(task, scratch, pose_between(from, to, at)));
        TRY(add_step(task, scratch, to));
    }
    TRY_MEMORY(route_copy(way, scratch));
    return RVG_OK;
}
