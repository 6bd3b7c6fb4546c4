/* The leg is planned as if there were no zones. That path may break several, some of which could be
 * passed another way. So the one to blame is the first beyond which the robot cannot legally get.
 */
#include "core/trip/blame.h"

#include "core/base/status.h"
#include "core/plan/leg.h"
#include "core/trip/resolution.h"
#include "core/zones/check.h"
#include "core/zones/zones.h"

/* Each zone that proves passable costs a search. */
#define MAX_ZONES_PASSED 6
/* In the robot's radii: how finely the path is cut, to find a pose just past a zone. */
#define PROBE_SPACING 0.5
#define MAX_PROBES 100000

static rvg_status plan(const leg_context *context, const planning_problem *problem, leg ends,
                       rvg_path *path) {
    return plan_leg(context->graph, context->workspace, problem, ends, path,
                    &context->report->timing);
}

static rvg_status broken_in(const planning_problem *problem, const rvg_path *path, size_t first,
                            size_t end, ptrdiff_t *number) {
    return first_zone_broken(problem, &(rvg_path){path->poses + first, end - first}, number);
}

/* Advances *at to the first pose past the steps that break this zone. */
static rvg_status pass_zone(const planning_problem *problem, const rvg_path *path, ptrdiff_t number,
                            size_t *at) {
    for (bool has_entered = false; *at + 1 < path->count; ++*at) {
        ptrdiff_t broken;
        TRY(broken_in(problem, path, *at, *at + 2, &broken));
        if (has_entered && broken < 0) break;
        has_entered |= broken == number;
    }
    return RVG_OK;
}

static rvg_status find_impassable(const leg_context *context, rvg_goal from, const rvg_path *path,
                                  ptrdiff_t *number) {
    planning_problem problem = context->request->for_legs;
    problem.refine = false;
    size_t at = 0;
    TRY(broken_in(&problem, path, at, path->count, number));
    for (int passed = 0; *number >= 0 && passed < MAX_ZONES_PASSED; passed++) {
        ptrdiff_t next;
        TRY(pass_zone(&problem, path, *number, &at));
        TRY(broken_in(&problem, path, at, path->count, &next));
        if (next < 0) break;
        rvg_path legal;
        TRY(plan(context, &problem, (leg){.from = from, .to = {path->poses[at], true}}, &legal));
        rvg_path_free(&legal);
        *number = next;
    }
    return RVG_OK;
}

rvg_status blame_zone(const leg_context *context, size_t leg_index, size_t goal,
                      ptrdiff_t *number) {
    const trip_request *request = context->request;
    *number = -1;
    if (!(zones_rules(request->problem.rules.zones) & (RULE_UNMAPPED | RULE_ONE_WAY)))
        return RVG_OK;
    planning_problem unzoned = request->for_legs;
    unzoned.scene = request->unzoned;
    unzoned.rules.zones = NULL;
    unzoned.costs.preferred_clearance = 0;
    const stop_list *via = &request->via;
    leg ends = {.from = leg_index ? via->at[leg_index - 1].first : request->starts.at[0].first,
                .to = leg_index < via->count ? via->at[leg_index].first
                                             : request->goals.at[goal].first};
    marked_path way = {0};
    rvg_status status = plan(context, &unzoned, ends, &way.path);
    if (status == RVG_OK) {
        const rvg_robot *robot = unzoned.scene.robot;
        status = subdivide_path(&way, unzoned.rules.drive.type, robot,
                                PROBE_SPACING * rvg_robot_radius(robot), MAX_PROBES);
    }
    if (status == RVG_OK || status == RVG_OVER_BUDGET)
        status = find_impassable(context, ends.from, &way.path, number);
    marked_path_free(&way);
    return is_verdict(status) ? RVG_OK : status;
}
