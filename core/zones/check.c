#include "core/zones/check.h"

#include "core/base/status.h"
#include "core/zones/overlap.h"
#include "core/zones/track.h"

rvg_status first_zone_broken(const planning_problem *problem, const rvg_path *path,
                             ptrdiff_t *number) {
    const rvg_zones *zones = problem->rules.zones;
    const rvg_robot *robot = problem->scene.robot;
    const zone *z = NULL;
    bool any_forbids = zones_rules(zones) & (RULE_BLOCKED | RULE_ONE_WAY);
    for (size_t i = 1; any_forbids && !z && i < path->count; i++) {
        TRY(cancel_status(problem->cancel));
        step motion = path_step(problem->rules.drive.type, path->poses[i - 1], path->poses[i]);
        z = blocked_zone_met(zones, robot, &motion, FOR_VERDICTS);
        if (!z) z = one_way_broken(zones, &motion, robot->touch, NULL);
    }
    *number = z ? (ptrdiff_t)z->number : -1;
    return RVG_OK;
}
