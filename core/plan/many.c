#include "core/plan/many.h"

#include <string.h>

#include "core/base/status.h"
#include "core/plan/obstacles.h"
#include "core/plan/query.h"
#include "core/search/direct.h"

/* From this many goals on, it pays to search the whole disc layer, and to build in all the query's
 * obstacles, once for all of them. */
#define MANY_GOALS 8
/* An attached goal holds some tens of kilobytes. Goals past this many, or past half the workspace's
 * limit, share the last place. */
#define MAX_GOALS_KEPT 512

static rvg_status attach_goal(rvg_workspace *work, const search_query *q, rvg_goal goal,
                              size_t number, terminal **attached) {
    size_t limit = work->search.most_bytes;
    while (work->goals.count <= number && work->goals.count < MAX_GOALS_KEPT &&
           (work->goals.count == 0 || limit == 0 || rvg_workspace_bytes(work) < limit / 2))
        TRY_MEMORY(PUSH(work->goals, (attached_goal){0}));
    size_t slot = number < work->goals.count ? number : work->goals.count - 1;
    attached_goal *kept = &work->goals.at[slot];
    rvg_goal was = kept->terminal.place;
    *attached = &kept->terminal;
    if (memcmp(&kept->graph, &q->graph->header, sizeof kept->graph) == 0 &&
        was.any_heading == goal.any_heading &&
        same_point(position(was.pose), position(goal.pose)) && was.pose.theta == goal.pose.theta)
        return RVG_OK;
    kept->graph = (graph_header){0};
    TRY(terminal_attach(&kept->terminal, q, &work->search.tools, goal, false));
    kept->graph = q->graph->header;
    return RVG_OK;
}

/* The first steps of rvg_plan, from the start that the row shares. RVG_NO_PATH leaves the goal to a
 * plan of its own. */
static rvg_status plan_cell(rvg_workspace *work, const search_query *q, rvg_goal goal,
                            size_t number, rvg_travel *travel, rvg_path *path) {
    rvg_pose start = work->start.place.pose;
    TRY(check_goal(q, &goal));
    TRY(route_straight(&work->way, &q->scene, start, goal, false));
    if (work->way.count == 0) {
        terminal *end;
        double direct;
        TRY(attach_goal(work, q, goal, number, &end));
        TRY(route_direct(&work->way, &direct, q, &work->start, end));
        TRY(search_to(&work->search, &work->start, end, direct, &work->way));
    }
    route_tidy(&work->way);
    *travel = route_travel(&work->way);
    return path ? route_finish(&work->way, RVG_HOLONOMIC, start, goal, path) : RVG_OK;
}

static rvg_status plan_one(const rvg_graph *graph, rvg_workspace *work, rvg_query query,
                           rvg_goal goal, rvg_travel *travel, rvg_path *kept) {
    rvg_path path;
    query.goal = goal;
    TRY(rvg_plan(graph, work, &query, &path, NULL));
    *travel = rvg_measure(path.poses, path.count);
    if (kept)
        *kept = path;
    else
        rvg_path_free(&path);
    return RVG_OK;
}

static rvg_status if_fatal(rvg_status status) {
    return status == RVG_NO_MEMORY || status == RVG_CANCELLED ? status : RVG_OK;
}

static rvg_status plan_row(rvg_workspace *work, const search_query *q, const rvg_query *query,
                           const rvg_goal *goals, size_t count, rvg_outcome *outcomes,
                           rvg_path *paths) {
    if (count >= MANY_GOALS && !query->refine) {
        TRY(terminal_attach(&work->start, q, &work->search.tools, fixed_heading(query->start),
                            false));
        TRY(search_from(&work->search, q, &work->start, NULL));
        for (size_t i = 0; i < count; i++) {
            TRY(cancel_status(q->cancel));
            outcomes[i].status =
                plan_cell(work, q, goals[i], i, &outcomes[i].travel, paths ? &paths[i] : NULL);
            TRY(if_fatal(outcomes[i].status));
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (outcomes[i].status != RVG_NO_PATH) continue;
        TRY(cancel_status(q->cancel));
        outcomes[i].status = plan_one(q->graph, work, *query, goals[i], &outcomes[i].travel,
                                      paths ? &paths[i] : NULL);
        TRY(if_fatal(outcomes[i].status));
    }
    return RVG_OK;
}

rvg_status plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                     const rvg_goal *goals, size_t count, rvg_outcome *outcomes, rvg_path *paths) {
    for (size_t i = 0; paths && i < count; i++) paths[i] = (rvg_path){0};
    search_query q;
    TRY(make_search_query(&q, graph, query));
    for (size_t i = 0; i < count; i++) outcomes[i] = (rvg_outcome){.status = RVG_NO_PATH};
    rvg_graph *with_obstacles = NULL;
    if (query->extra && count >= MANY_GOALS) {
        TRY(build_in_obstacles(workspace, &q, query->extra, &with_obstacles));
        q.graph = with_obstacles;
    }
    rvg_status status = plan_row(workspace, &q, query, goals, count, outcomes, paths);
    rvg_graph_release(with_obstacles);
    return status;
}

rvg_status rvg_plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes) {
    return plan_many(graph, workspace, query, goals, count, outcomes, NULL);
}
