/* The public planning calls: attach, search, refine, check. */
#include <time.h>

#include "core/base/status.h"
#include "core/collision/barrier.h"
#include "core/collision/motion.h"
#include "core/plan/workspace.h"
#include "core/search/detours.h"
#include "core/search/direct.h"

/* From this many goals on, one search of the whole graph is quicker than one towards each. */
#define MANY_GOALS 8

rvg_status rvg_workspace_create(rvg_workspace **workspace) {
    TRY_MEMORY(*workspace = allocate(1, sizeof **workspace));
    return RVG_OK;
}

void rvg_workspace_free(rvg_workspace *workspace) {
    if (!workspace) return;
    search_free(&workspace->search);
    refiner_free(&workspace->refiner);
    free(workspace->way.at);
    free(workspace);
}

rvg_query rvg_default_query(void) {
    return (rvg_query){.alpha = 1, .refine = true};
}

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* Scaled so that no weight can overflow a cost. */
static weights weights_of(const rvg_query *query) {
    double larger = greater(query->alpha, query->beta);
    return (weights){query->alpha / larger, query->beta / larger};
}

static rvg_status make_errand(errand *e, const rvg_graph *graph, const rvg_query *query) {
    if (!(query->alpha >= 0 && query->beta >= 0 && query->alpha + query->beta > 0) ||
        isinf(query->alpha) || isinf(query->beta))
        return RVG_BAD_ARGUMENT;
    const stack *s = &graph->stack;
    weights w = weights_of(query);
    double across = distance(s->map->bounds.low, s->map->bounds.high);
    *e = (errand){.graph = graph,
                  .scene = {s->map, query->extra, s->robot},
                  .weights = {greater(w.alpha, 1e-6 * w.beta / across),
                              greater(w.beta, 1e-4 * w.alpha * s->robot->radius)},
                  .cancel = query->cancel};
    return rvg_check_pose(&e->scene, query->start);
}

static rvg_goal fixed_heading(rvg_pose pose) {
    return (rvg_goal){pose_at(position(pose), wrap_angle(pose.theta)), false};
}

/* Gives a goal of any heading one that is free. */
static rvg_status check_goal(const errand *e, rvg_goal *goal) {
    TRY(rvg_find_free_pose(&e->scene, goal->pose, goal->any_heading, 0, (rvg_cancel){0},
                           &goal->pose));
    goal->pose.theta = wrap_angle(goal->pose.theta);
    return RVG_OK;
}

static rvg_status take_best(rvg_workspace *work) {
    if (work->search.best_port != NO_ID) return search_trace(&work->search, &work->way);
    return isinf(work->search.best) ? RVG_NO_PATH : RVG_OK;
}

static rvg_status search_between(rvg_workspace *work, const errand *e, rvg_pose start,
                                 rvg_goal goal, bool thorough) {
    search *s = &work->search;
    double direct;
    TRY(terminal_attach(&s->start, e, &s->tools, fixed_heading(start), thorough));
    TRY(terminal_attach(&s->goal, e, &s->tools, goal, thorough));
    TRY(route_direct(&work->way, &direct, e, &s->start, &s->goal));
    TRY(search_begin(s, e, direct));
    TRY(search_run(s));
    return take_best(work);
}

/* After a failed search, the slow means that few queries need. */
static rvg_status search_harder(rvg_workspace *work, const errand *e, const rvg_query *query) {
    search *s = &work->search;
    TRY(find_barrier(&e->scene, query->start, query->goal, e->cancel));
    TRY(route_straight(&work->way, &e->scene, query->start, query->goal, !query->turn_on_spot));
    if (work->way.count > 0) return RVG_OK;
    rvg_status status = search_between(work, e, query->start, query->goal, true);
    if (status == RVG_NO_PATH && e->scene.extra) {
        TRY(add_extra_sites(s));
        TRY(search_run(s));
        status = take_best(work);
    }
    if (status == RVG_NO_PATH && query->goal.any_heading) /* it may fit only between two layers */
        status = search_between(work, e, query->start, fixed_heading(query->goal.pose), true);
    return status;
}

static rvg_status find_route(rvg_workspace *work, const errand *e, const rvg_query *query,
                             bool *is_best) {
    bool at_once = query->refine && !query->turn_on_spot;
    TRY(route_straight(&work->way, &e->scene, query->start, query->goal, at_once));
    *is_best = work->way.count > 0;
    if (*is_best) return RVG_OK;
    rvg_status status = search_between(work, e, query->start, query->goal, false);
    return status == RVG_NO_PATH ? search_harder(work, e, query) : status;
}

rvg_status rvg_plan(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                    rvg_path *path, rvg_timing *timing) {
    double began = now_ms();
    *path = (rvg_path){0};
    errand e;
    rvg_query asked = *query;
    TRY(make_errand(&e, graph, query));
    TRY(check_goal(&e, &asked.goal));
    asked.start.theta = wrap_angle(asked.start.theta);

    bool is_best;
    rvg_status status = find_route(workspace, &e, &asked, &is_best);
    double found = now_ms();
    if (timing) *timing = (rvg_timing){found - began, 0};
    TRY(status);
    route_tidy(&workspace->way);
    if (asked.refine && !is_best) {
        refinement task = {&e.scene, weights_of(query), asked.goal.any_heading, asked.turn_on_spot,
                           e.cancel};
        TRY(refine_route(&workspace->refiner, &task, &workspace->way));
        if (timing) timing->refine_ms = now_ms() - found;
    }

    TRY(route_finish(&workspace->way, asked.start, asked.goal, path));
    status = rvg_check_path(&e.scene, path->poses, path->count, e.cancel, NULL);
    if (status != RVG_OK) rvg_path_free(path);
    return status == RVG_OK || status == RVG_CANCELLED ? status : RVG_CHECK_FAILED;
}

/* From the finished search of the whole graph. RVG_NO_PATH leaves the goal to a plan of its own. */
static rvg_status read_off(rvg_workspace *work, const errand *e, rvg_goal goal,
                           rvg_travel *travel) {
    search *s = &work->search;
    TRY(check_goal(e, &goal));
    TRY(route_straight(&work->way, &e->scene, s->start.place.pose, goal, false));
    if (work->way.count == 0) {
        double direct;
        TRY(terminal_attach(&s->goal, e, &s->tools, goal, false));
        TRY(route_direct(&work->way, &direct, e, &s->start, &s->goal));
        search_pick(s, direct);
        TRY(take_best(work));
    }
    *travel = route_travel(&work->way);
    return RVG_OK;
}

static rvg_status plan_one(const rvg_graph *graph, rvg_workspace *work, rvg_query query,
                           rvg_goal goal, rvg_travel *travel) {
    rvg_path path;
    query.goal = goal;
    TRY(rvg_plan(graph, work, &query, &path, NULL));
    *travel = rvg_measure(path.poses, path.count);
    rvg_path_free(&path);
    return RVG_OK;
}

static rvg_status if_fatal(rvg_status status) {
    return status == RVG_NO_MEMORY || status == RVG_CANCELLED ? status : RVG_OK;
}

rvg_status rvg_plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes) {
    errand e;
    TRY(make_errand(&e, graph, query));
    for (size_t i = 0; i < count; i++) outcomes[i] = (rvg_outcome){.status = RVG_NO_PATH};
    /* Refining and detours belong to one path, so they share nothing. */
    if (count >= MANY_GOALS && !query->refine && !query->extra) {
        search *s = &workspace->search;
        TRY(terminal_attach(&s->start, &e, &s->tools, fixed_heading(query->start), false));
        TRY(search_everywhere(s, &e));
        for (size_t i = 0; i < count; i++) {
            outcomes[i].status = read_off(workspace, &e, goals[i], &outcomes[i].travel);
            TRY(if_fatal(outcomes[i].status));
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (outcomes[i].status != RVG_NO_PATH) continue;
        TRY(cancel_status(e.cancel));
        outcomes[i].status = plan_one(graph, workspace, *query, goals[i], &outcomes[i].travel);
        TRY(if_fatal(outcomes[i].status));
    }
    return RVG_OK;
}
