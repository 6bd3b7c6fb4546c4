#include "core/cost/totals.h"

#include "core/cost/cost.h"
#include "core/geometry/robot.h"
#include "core/zones/track.h"

/* In radii. A step this short is rounding, and makes no cusp. */
#define SHORTEST_DRIVE 1e-6

rvg_totals path_totals(const planning_problem *problem, const rvg_pose *poses, size_t count,
                       gear *driving) {
    const rvg_rules *rules = &problem->rules;
    const rvg_costs *costs = &problem->costs;
    rvg_totals totals = {0};
    double counted = 0; /* the length, times its factors */
    for (size_t i = 1; i < count; i++) {
        rvg_step taken = rvg_step_between(rules->drive.type, poses[i - 1], poses[i]);
        totals.length += taken.length;
        totals.rotation += fabs(taken.turn);
        if (taken.motion == RVG_TURN) continue;
        bool backs = taken.motion == RVG_REVERSE;
        step motion = path_step(rules->drive.type, poses[i - 1], poses[i]);
        counted += weighted_length(rules->zones, &motion) * (backs ? costs->reverse_factor : 1);
        if (backs) totals.reverse_length += taken.length;
        if (rules->drive.type == RVG_HOLONOMIC ||
            taken.length <= SHORTEST_DRIVE * problem->scene.robot->radius)
            continue;
        totals.cusps += *driving == (backs ? FORWARD_GEAR : REVERSE_GEAR);
        *driving = backs ? REVERSE_GEAR : FORWARD_GEAR;
    }
    counted += costs->cusp_length * (double)totals.cusps;
    totals.cost =
        cost_of((weights){costs->alpha, costs->beta}, (rvg_travel){counted, totals.rotation});
    return totals;
}
