/* One leg of a robot that cannot slide: search, fall back on the graph, refine, check. */
#include "core/plan/driven.h"

#include "core/base/clock.h"
#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/plan/workspace.h"

/* Expansions. Nine legs in ten end within the short search. A robot that can fall back on shunting
 * does so after the long one, which is enough for the tightest parking. */
#define SHORT_SEARCH 3000
#define LONG_SEARCH 25000
/* A forward-only robot may have to go round half a hall to arrive facing the right way. */
#define FULL_SEARCH 150000
/* Where the graph has no path, any that exists has next to no room. */
#define DOUBTFUL_SEARCH 9000
/* In radii. The last resort asks for this much room beside the holonomic path, to shunt in. */
#define SHUNTING_ROOM 0.3

static rvg_status unwrap(const rvg_path *path, route *way) {
    TRY_MEMORY(RESIZE(*way, path->count + 1));
    way->at[0] = way->at[1] = path->poses[0];
    for (size_t i = 1; i < path->count; i++)
        way->at[i + 1] =
            pose_at(position(path->poses[i]),
                    way->at[i].theta + turn_between(path->poses[i - 1], path->poses[i]));
    return RVG_OK;
}

/* One leg's planning. */
typedef struct {
    const rvg_graph *graph;
    rvg_workspace *workspace;
    objective aim;
    leg ends;
    curve_ends between;
} driven_leg;

/* The same leg for a holonomic robot, with `room` beside it where there is that much. */
static rvg_status plan_sliding(const driven_leg *l, double room, rvg_path *path) {
    planning_problem sliding = *l->aim.problem;
    const rvg_robot *robot = sliding.scene.robot;
    sliding.rules.drive = (rvg_drive){0};
    sliding.refine = room > 0;
    sliding.turn_on_spot = false;
    sliding.costs = (rvg_costs){.alpha = 1,
                                .beta = robot->radius,
                                .preferred_clearance = room > 0 ? robot->clearance + room : 0};
    return plan_leg(l->graph, l->workspace, &sliding, l->ends, path, &(rvg_timing){0});
}

/* The last resort: a robot that reverses can follow any holonomic path that leaves some room. */
static rvg_status follow_graph(const driven_leg *l) {
    driver *work = &l->workspace->driver;
    rvg_path path;
    TRY(plan_sliding(l, SHUNTING_ROOM * l->aim.problem->scene.robot->radius, &path));
    rvg_status status = unwrap(&path, &work->way);
    rvg_path_free(&path);
    TRY(status);
    TRY(splice_along(&work->splicer, &l->aim, &work->way));
    return splice_shortcuts(&work->splicer, &l->aim, l->between, &work->way);
}

/* After a search that found nothing soon. The graph says whether a longer one is worth while: where
 * even a holonomic robot has no path, neither has this one. */
static rvg_status search_harder(const driven_leg *l) {
    driver *work = &l->workspace->driver;
    rvg_path path;
    rvg_status sliding = plan_sliding(l, 0, &path);
    rvg_path_free(&path);
    if (sliding != RVG_OK && sliding != RVG_NO_PATH) return sliding;
    bool shunts = !l->aim.problem->rules.drive.forward_only;
    size_t effort = sliding != RVG_OK ? DOUBTFUL_SEARCH : shunts ? LONG_SEARCH : FULL_SEARCH;
    rvg_status status = hybrid_grow(&work->search, effort);
    if (status == RVG_OK) return driver_choose(work);
    if (status != RVG_GAVE_UP && (status != RVG_TRAPPED || !shunts)) return status;
    TRY(sliding);
    rvg_status followed = follow_graph(l);
    if (followed != RVG_GAVE_UP) return followed;
    TRY(status == RVG_GAVE_UP ? hybrid_grow(&work->search, 2 * LONG_SEARCH) : status);
    return driver_choose(work);
}

/* *is_best says that no refining can better the route. */
static rvg_status find_route(const driven_leg *l, bool *is_best) {
    driver *work = &l->workspace->driver;
    work->search.found_count = 0;
    work->way.count = 0;
    if (l->aim.is_uniform)
        TRY(connect_poses(&l->aim, l->between, 1, &(double){INFINITY}, &work->way));
    /* The curves are the shortest, but not always the cheapest where turning has a price. */
    *is_best = work->way.count > 0 && l->aim.turn == 0;
    if (work->way.count > 0) return RVG_OK;

    bool is_limited = l->ends.most > 0;
    TRY(hybrid_begin(&work->search, &l->aim, l->between, is_limited ? l->ends.most : INFINITY));
    rvg_status status = hybrid_grow(&work->search, SHORT_SEARCH);
    if (status == RVG_OK) return driver_choose(work);
    bool may_shunt = status == RVG_TRAPPED && !l->aim.problem->rules.drive.forward_only;
    return !is_limited && (status == RVG_GAVE_UP || may_shunt) ? search_harder(l) : status;
}

static rvg_status check(const planning_problem *problem, const rvg_path *path) {
    for (size_t i = 1; i < path->count; i++) {
        TRY(cancel_status(problem->cancel));
        step motion = path_step(problem->rules.drive.type, path->poses[i - 1], path->poses[i]);
        if (!step_is_clear(&problem->scene, &motion, FOR_VERDICTS)) return RVG_CHECK_FAILED;
        if (!can_drive(problem, &motion)) return RVG_CHECK_FAILED;
    }
    return RVG_OK;
}

rvg_status plan_driven(const rvg_graph *graph, rvg_workspace *workspace,
                       const planning_problem *problem, leg ends, rvg_path *path,
                       rvg_timing *timing) {
    double began = now_ms();
    driver *work = &workspace->driver;
    ends.from.pose.theta = wrap_angle(ends.from.pose.theta);
    ends.to.pose.theta = wrap_angle(ends.to.pose.theta);
    driven_leg l = {graph,
                    workspace,
                    objective_of(problem),
                    ends,
                    {ends.from, ends.to, ends.before, ends.after}};
    bool is_best;
    rvg_status status = find_route(&l, &is_best);
    double found = now_ms();
    timing->search_ms += found - began;
    TRY(status);
    if (problem->refine && !is_best) TRY(driver_refine(work, &l.aim, l.between));
    timing->refine_ms += now_ms() - found;

    rvg_pose start = ends.from.pose;
    if (ends.from.any_heading) start.theta = wrap_angle(work->way.at[0].theta);
    TRY(route_finish(&work->way, problem->rules.drive.type, start, ends.to, path));
    status = check(problem, path);
    if (status != RVG_OK) rvg_path_free(path);
    return status;
}
