/* The leg is planned as if there were no zones, and the first that this path breaks is named. */
#include "core/trip/blame.h"

#include "core/base/status.h"
#include "core/plan/leg.h"
#include "core/trip/validate.h"
#include "core/zones/zones.h"

rvg_status blame_zone(const leg_context *context, size_t leg_index, size_t goal,
                      ptrdiff_t *number) {
    const trip_request *request = context->request;
    *number = -1;
    if (!(zones_rules(request->problem.rules.zones) & (RULE_UNMAPPED | RULE_ONE_WAY)))
        return RVG_OK;
    planning_problem unzoned = request->problem;
    unzoned.scene = request->unzoned;
    unzoned.rules.zones = NULL;
    unzoned.costs.preferred_clearance = 0;
    const stop_list *via = &request->via;
    leg ends = {.from = leg_index ? via->at[leg_index - 1].first : request->starts.at[0].first,
                .to = leg_index < via->count ? via->at[leg_index].first
                                             : request->goals.at[goal].first};
    rvg_path path;
    rvg_status status = plan_leg(context->graph, context->workspace, &unzoned, ends, &path,
                                 &context->report->timing);
    if (status != RVG_OK) return is_verdict(status) ? RVG_OK : status;
    status = first_zone_broken(&request->problem, &path, number);
    rvg_path_free(&path);
    return status;
}
