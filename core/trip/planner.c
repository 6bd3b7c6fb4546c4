/* A trip makes one pass over its goals for each resolution. */
#include "core/base/status.h"
#include "core/trip/blame.h"
#include "core/trip/measure.h"
#include "core/trip/resolution.h"
#include "core/trip/trajectory.h"

typedef struct {
    size_t index;
    double least_cost; /* of the whole trip to it */
} ranked_goal;

struct rvg_planner {
    trip_request request;
    stage_search search;
    ARRAY(ranked_goal) goals; /* those that have a pose, the most promising first */
    size_t present;           /* in that list */
    int resolution;           /* of the present pass; 0 when all is done */
    rvg_status verdict;       /* the best of this pass; in the end, the answer */
    size_t failed_goal;       /* whose verdict that is */
    trip_path best;
    size_t best_goal;
    bool is_complete; /* a pass that found a path has ended */
    rvg_report report;
};

static int compare_goals(const void *first, const void *second) {
    const ranked_goal *a = first, *b = second;
    return a->least_cost != b->least_cost ? COMPARE(a->least_cost, b->least_cost)
                                          : COMPARE(a->index, b->index);
}

static double least_distance(const trip_stop *a, const trip_stop *b) {
    double apart = distance(position(a->asked.pose), position(b->asked.pose));
    return greater(apart - a->asked.tolerance - b->asked.tolerance, 0);
}

static rvg_status rank_goals(rvg_planner *p) {
    const trip_request *request = &p->request;
    const trip_stop *last = &request->starts.at[0];
    double before = 0;
    for (size_t i = 0; i < request->via.count; last = &request->via.at[i++])
        before += least_distance(last, &request->via.at[i]);
    for (size_t i = 0; i < request->goals.count; i++) {
        const trip_stop *goal = &request->goals.at[i];
        double least = least_cost(&request->problem, before + least_distance(last, goal));
        if (goal->status == RVG_OK) TRY_MEMORY(PUSH(p->goals, (ranked_goal){i, least}));
    }
    SORT(p->goals, compare_goals);
    return RVG_OK;
}

static void begin_goal(rvg_planner *p, size_t present) {
    p->present = present;
    stages_set_goal(&p->search, &p->request.goals.at[p->goals.at[present].index]);
}

static rvg_status prepare(rvg_planner *p, const rvg_trip *trip) {
    trip_request *request = &p->request;
    if (trip->goal_count == 0) return RVG_BAD_ARGUMENT;
    TRY(trip_request_init(request, trip));
    TRY(trip_request_add_stops(request, trip, &trip->start, 1));
    TRY(report_stop(request, RVG_START, 0, &p->report));
    TRY(rank_goals(p));
    if (p->goals.count == 0) return report_stop(request, RVG_GOAL, 0, &p->report);
    for (size_t i = 0; i < request->via.count; i++)
        TRY(report_stop(request, RVG_VIA, i, &p->report));
    TRY(stages_init(&p->search, request, &request->starts.at[0]));
    p->resolution = request->resolution;
    begin_goal(p, 0);
    return RVG_OK;
}

rvg_status rvg_planner_create(const rvg_trip *trip, rvg_planner **planner, rvg_report *report) {
    if (report) *report = EMPTY_REPORT;
    rvg_planner *p = *planner = allocate(1, sizeof *p);
    TRY_MEMORY(p);
    p->report = EMPTY_REPORT;
    p->verdict = RVG_NO_PATH;
    rvg_status status = prepare(p, trip);
    if (report) *report = p->report;
    if (status == RVG_OK) return RVG_OK;
    rvg_planner_free(p);
    *planner = NULL;
    return status;
}

void rvg_planner_free(rvg_planner *planner) {
    if (!planner) return;
    stages_free(&planner->search);
    trip_request_free(&planner->request);
    marked_path_free(&planner->best.way);
    free(planner->goals.at);
    free(planner);
}

rvg_status rvg_planner_goal_status(const rvg_planner *planner, size_t goal) {
    const stop_list *goals = &planner->request.goals;
    return goal < goals->count ? goals->at[goal].status : RVG_BAD_ARGUMENT;
}

int rvg_planner_resolution(const rvg_planner *planner) {
    return planner->resolution;
}

static rvg_status keep_if_cheapest(rvg_planner *p) {
    trip_path found = {0};
    rvg_status status = trip_path_of(&p->search, &found, &p->report.timing);
    p->report.check_failed |= status == RVG_CHECK_FAILED;
    if (status == RVG_OK &&
        (p->best.way.path.count == 0 ||
         is_cheaper(&p->request.problem.costs, &found.totals, &p->best.totals))) {
        marked_path_free(&p->best.way);
        p->best = found;
        p->best_goal = p->goals.at[p->present].index;
    } else {
        marked_path_free(&found.way);
    }
    return status;
}

/* A trip answers with the highest rank among its goals' verdicts, so it says that the way is closed
 * only if it is closed to every goal. */
typedef enum { WAY_CLOSED, SEARCH_GAVE_UP, FINER_MAY_HELP, PATH_FOUND } verdict_rank;

static verdict_rank rank_of(rvg_status verdict) {
    if (verdict == RVG_OK) return PATH_FOUND;
    if (finer_may_help(verdict)) return FINER_MAY_HELP;
    return verdict == RVG_GAVE_UP ? SEARCH_GAVE_UP : WAY_CLOSED;
}

static rvg_status end_goal(rvg_planner *p) {
    rvg_status verdict = p->search.verdict;
    ptrdiff_t leg = (ptrdiff_t)p->search.failed - 1;
    if (verdict == RVG_OK) {
        verdict = keep_if_cheapest(p);
        leg = -1;
    }
    if (!is_verdict(verdict)) return verdict;
    if (p->present > 0 && rank_of(verdict) <= rank_of(p->verdict)) return RVG_OK;
    p->verdict = verdict;
    p->failed_goal = p->goals.at[p->present].index;
    p->report.leg = leg;
    return RVG_OK;
}

static rvg_status end_pass(rvg_planner *p, const leg_context *context) {
    const trip_request *request = &p->request;
    p->report.resolution = p->resolution;
    p->is_complete |= p->verdict == RVG_OK;
    p->resolution = wants_finer(request, p->verdict) ? next_resolution(request, p->resolution) : 0;
    if (p->resolution) {
        stages_change_graph(&p->search);
        begin_goal(p, 0);
    } else if (!rvg_planner_has_path(p) && p->report.leg >= 0) {
        return blame_zone(context, (size_t)p->report.leg, p->failed_goal, &p->report.zone);
    }
    return RVG_OK;
}

static rvg_status take_step(rvg_planner *p, const leg_context *context) {
    if (!p->search.is_done) TRY(stages_step(&p->search, context));
    if (!p->search.is_done) return RVG_OK;
    TRY(end_goal(p));
    size_t next = p->present + 1;
    if (next == p->goals.count ||
        (p->verdict == RVG_OK && p->goals.at[next].least_cost > p->best.totals.cost))
        return end_pass(p, context);
    begin_goal(p, next);
    return RVG_OK;
}

void rvg_planner_step(rvg_planner *planner, const rvg_graph *graph, rvg_workspace *workspace) {
    if (!planner->resolution) return;
    leg_context context = {&planner->request, graph, workspace, &planner->report};
    rvg_status status =
        graph_suits(graph, planner->resolution) ? take_step(planner, &context) : RVG_BAD_ARGUMENT;
    if (status == RVG_OK) return;
    if (rvg_planner_has_path(planner) && !planner->report.resolution)
        planner->report.resolution = planner->resolution;
    planner->verdict = status;
    planner->resolution = 0;
}

bool rvg_planner_has_path(const rvg_planner *planner) {
    /* Before a pass has ended, a cheaper goal may be left. */
    return planner->best.way.path.count > 0 && (planner->request.anytime || planner->is_complete);
}

rvg_status rvg_planner_finish(rvg_planner *planner, rvg_trajectory *trajectory,
                              rvg_report *report) {
    *trajectory = (rvg_trajectory){0};
    bool has_path = rvg_planner_has_path(planner);
    if (has_path) planner->report.leg = -1;
    if (has_path && !planner->report.resolution) planner->report.resolution = planner->resolution;
    if (report) *report = planner->report;
    if (has_path)
        return make_trajectory(&planner->request, planner->best_goal, &planner->best, trajectory);
    return planner->verdict == RVG_OK ? RVG_CANCELLED : planner->verdict;
}

static rvg_status step_on_own_graph(rvg_planner *planner, const rvg_trip *trip,
                                    rvg_workspace *workspace) {
    rvg_build_options options = rvg_default_build_options();
    options.resolution = planner->resolution;
    options.cancel = trip->cancel;
    rvg_graph *graph;
    /* The casts are safe: a build changes only their counts of references. */
    TRY(rvg_graph_build((rvg_map *)trip->scene.map, (rvg_robot *)trip->scene.robot, &options,
                        &graph));
    while (planner->resolution == options.resolution) rvg_planner_step(planner, graph, workspace);
    rvg_graph_release(graph);
    return RVG_OK;
}

rvg_status rvg_plan_trip(const rvg_trip *trip, const rvg_graph *graph, rvg_trajectory *trajectory,
                         rvg_report *report) {
    *trajectory = (rvg_trajectory){0};
    rvg_trip asked = *trip;
    if (graph) asked.resolution = rvg_graph_describe(graph).resolution;
    if (graph && asked.max_resolution < asked.resolution) asked.max_resolution = 0;
    rvg_planner *planner;
    TRY(rvg_planner_create(&asked, &planner, report));
    rvg_workspace *workspace = NULL;
    rvg_status status = rvg_workspace_create(&workspace);
    while (status == RVG_OK && planner->resolution) {
        if (graph && planner->resolution == asked.resolution)
            rvg_planner_step(planner, graph, workspace);
        else
            status = step_on_own_graph(planner, &asked, workspace);
    }
    if (status != RVG_OK) planner->verdict = status;
    status = rvg_planner_finish(planner, trajectory, report);
    rvg_workspace_free(workspace);
    rvg_planner_free(planner);
    return status;
}
