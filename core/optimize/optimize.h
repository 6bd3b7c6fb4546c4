/* Makes a route cheaper by moving all its poses at once, for any drive.
 *
 * It is sequential quadratic programming. Each round takes the best change within a trust region,
 * under linear models of the drive and of every near miss. A round may leave the route slightly
 * wrong; the region then shrinks until the error is gone. Only a route that has passed the exact
 * checks replaces the given one. Work is counted in rounds, so equal routes give equal results. */
#ifndef CORE_OPTIMIZE_OPTIMIZE_H
#define CORE_OPTIMIZE_OPTIMIZE_H

#include "core/cost/route.h"
#include "core/optimize/near_misses.h"
#include "core/optimize/site_rules.h"
#include "core/optimize/trajectory.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    trajectory track;
    knot_list scratch, saved;
    qp model;
    near_miss_list misses;
    site_rules rules;
    route trial;
} optimizer;

/* What is given, besides the positions of the two ends. */
typedef struct {
    bool any_start_heading, any_goal_heading;
    gear before, after; /* the robot's gear on either side of the route */
    /* Rising indices of poses that keep their place but not their heading, or NULL. They are
     * changed to follow those poses. */
    id_list *pins;
} route_ends;

/* Raises the cost only to keep a preferred clearance, or by a trifle that buys fewer steps. Each
 * step keeps its gear, or vanishes. The route's steps turn by less than a half. */
rvg_status optimize_route(optimizer *work, const objective *aim, route_ends ends, route *way);

/* Whether the drive can follow the step, but for rounding. Walls are not checked. */
bool can_drive(const planning_problem *problem, const step *motion);

size_t optimizer_bytes(const optimizer *work);
void optimizer_free(optimizer *work);

#endif
