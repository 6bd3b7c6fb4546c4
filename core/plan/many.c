#include "core/plan/many.h"

#include <string.h>

#include "core/base/status.h"
#include "core/plan/query.h"
#include "core/plan/workspace.h"
#include "core/search/direct.h"

/* From this many goals on, one search of the whole graph is quicker than one towards each. */
#define MANY_GOALS 8
#define MAX_GOALS_KEPT 512

static rvg_status attach_goal(rvg_workspace *work, const search_query *q, rvg_goal goal,
                              size_t number, const terminal **attached) {
    size_t slot = number < MAX_GOALS_KEPT ? number : MAX_GOALS_KEPT - 1;
    while (work->goals.count <= slot) TRY_MEMORY(PUSH(work->goals, (attached_goal){0}));
    attached_goal *kept = &work->goals.at[slot];
    rvg_goal was = kept->terminal.place;
    *attached = &kept->terminal;
    if (memcmp(&kept->graph, q->graph->header, sizeof kept->graph) == 0 &&
        was.any_heading == goal.any_heading &&
        same_point(position(was.pose), position(goal.pose)) && was.pose.theta == goal.pose.theta)
        return RVG_OK;
    kept->graph = (graph_header){0};
    TRY(terminal_attach(&kept->terminal, q, &work->search.tools, goal, false));
    kept->graph = *q->graph->header;
    return RVG_OK;
}

/* From the finished search of the whole graph. RVG_NO_PATH leaves the goal to a plan of its own. */
static rvg_status read_from_tree(rvg_workspace *work, const search_query *q, rvg_goal goal,
                                 size_t number, rvg_travel *travel, rvg_path *path) {
    search *s = &work->search;
    TRY(check_goal(q, &goal));
    TRY(route_straight(&work->way, &q->scene, s->start.place.pose, goal, false));
    if (work->way.count == 0) {
        const terminal *end;
        double direct;
        TRY(attach_goal(work, q, goal, number, &end));
        TRY(route_direct(&work->way, &direct, q, &s->start, end));
        search_pick(s, end, direct);
        TRY(search_trace(s, end, &work->way));
    }
    *travel = route_travel(&work->way);
    if (!path) return RVG_OK;
    route_tidy(&work->way);
    return route_finish(&work->way, RVG_HOLONOMIC, s->start.place.pose, goal, path);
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

rvg_status plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                     const rvg_goal *goals, size_t count, rvg_outcome *outcomes, rvg_path *paths) {
    for (size_t i = 0; paths && i < count; i++) paths[i] = (rvg_path){0};
    search_query q;
    TRY(make_search_query(&q, graph, query));
    for (size_t i = 0; i < count; i++) outcomes[i] = (rvg_outcome){.status = RVG_NO_PATH};
    /* Refining and detours belong to one path, so they share nothing. */
    if (count >= MANY_GOALS && !query->refine && !query->extra) {
        search *s = &workspace->search;
        TRY(terminal_attach(&s->start, &q, &s->tools, fixed_heading(query->start), false));
        TRY(search_everywhere(s, &q));
        for (size_t i = 0; i < count; i++) {
            outcomes[i].status = read_from_tree(workspace, &q, goals[i], i, &outcomes[i].travel,
                                                paths ? &paths[i] : NULL);
            TRY(cancel_status(q.cancel));
            TRY(if_fatal(outcomes[i].status));
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (outcomes[i].status != RVG_NO_PATH) continue;
        TRY(cancel_status(q.cancel));
        outcomes[i].status = plan_one(graph, workspace, *query, goals[i], &outcomes[i].travel,
                                      paths ? &paths[i] : NULL);
        TRY(if_fatal(outcomes[i].status));
    }
    return RVG_OK;
}

rvg_status rvg_plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes) {
    return plan_many(graph, workspace, query, goals, count, outcomes, NULL);
}
