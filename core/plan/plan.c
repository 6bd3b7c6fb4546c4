/* One path: attach, search, refine, check. */
#include "core/base/clock.h"
#include "core/base/status.h"
#include "core/plan/obstacles.h"
#include "core/plan/query.h"
#include "core/plan/route.h"
#include "core/search/direct.h"

static rvg_status choose_route(rvg_workspace *work, const search_query *q, const rvg_query *query,
                               bool *is_best) {
    bool at_once = query->refine && !query->turn_on_spot;
    TRY(route_straight(&work->way, &q->scene, query->start, query->goal, at_once));
    *is_best = work->way.count > 0;
    if (*is_best) return RVG_OK;
    bool has_all_obstacles = q->scene.extra == q->graph->stack.extra;
    return has_all_obstacles ? find_route(work, q, query, true)
                             : find_route_round_obstacles(work, q, query);
}

rvg_status rvg_plan(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                    rvg_path *path, rvg_timing *timing) {
    double began = now_ms();
    *path = (rvg_path){0};
    search_query q;
    rvg_query asked = *query;
    TRY(make_search_query(&q, graph, query));
    TRY(check_goal(&q, &asked.goal));
    asked.start.theta = wrap_angle(asked.start.theta);

    bool is_best = false;
    rvg_status status = choose_route(workspace, &q, &asked, &is_best);
    double found = now_ms();
    if (timing) *timing = (rvg_timing){found - began, 0};
    TRY(status);
    route_tidy(&workspace->way);
    if (asked.refine && !is_best) {
        refinement task = {&q.scene, weights_of(query), asked.goal.any_heading, asked.turn_on_spot,
                           q.cancel};
        TRY(refine_route(&workspace->refiner, &task, &workspace->way));
        if (timing) timing->refine_ms = now_ms() - found;
    }

    TRY(route_finish(&workspace->way, RVG_HOLONOMIC, asked.start, asked.goal, path));
    status = rvg_check_path(&q.scene, path->poses, path->count, q.cancel, NULL);
    if (status != RVG_OK) rvg_path_free(path);
    return status == RVG_OK || status == RVG_CANCELLED ? status : RVG_CHECK_FAILED;
}
