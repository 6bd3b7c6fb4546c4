/* There are two sources of routes. The guide knows the rules but only the robot's width, and the
 * graph knows its shape but no rules. The second is asked unless the first has done as well as the
 * guide says can be done. If neither gives a legal route, the first searches on in finer moves. */
#include "core/plan/zoned.h"

#include "core/base/clock.h"
#include "core/base/status.h"
#include "core/guide/chamfer.h"
#include "core/plan/bridge.h"

/* A route within this factor of the guide's estimate needs no rival. Unrefined, it is seldom
 * nearer than a few percent, and more where the guide's disc has more room than the robot. */
#define GOOD_ENOUGH 1.1
#define GOOD_ENOUGH_WITH_ROOM 1.2
/* Beyond this factor more, it is worth a second search with finer moves. */
#define DISAPPOINTING 1.1
/* Objectives that differ by less than this share are the same but for rounding. */
#define SAME_COST 1e-9
/* Moves without progress before the first bridge, which costs about as much as they do. */
#define FIRST_PATIENCE 300
/* Each search gives up after so many bridges from one place; the patience doubles for each. The
 * last one waits for about a second, and leaves some 30 MB in the queue. */
#define QUICK_ATTEMPTS 4
#define THOROUGH_ATTEMPTS 10
/* A search gives up after this many moves in all, which bounds its memory. */
#define MOST_MOVES 1000000
#define REFINEMENTS 3

typedef struct {
    const rvg_graph *graph;
    rvg_workspace *workspace;
    zoned_planner *work;
    const objective *aim;
    leg ends;
    route *best;
    double least; /* its objective; infinite while there is none */
} zoned_leg;

static bool is_no_path(rvg_status status) {
    return status == RVG_NO_PATH || status == RVG_UNREACHABLE || status == RVG_GAVE_UP;
}

static rvg_status keep_if_best(zoned_leg *task) {
    double cost;
    TRY(straighten_route(&task->work->straightener, task->aim, &task->work->trial, &cost));
    if (cost >= task->least) return RVG_OK;
    task->least = cost;
    TRY_MEMORY(route_copy(task->best, &task->work->trial));
    return RVG_OK;
}

/* A quick search trusts its bridges, and stops if the graph has none. */
static rvg_status follow_guide(zoned_leg *task, int level, bool is_quick) {
    follower *guided = &task->work->search;
    TRY(follow_begin(guided, &task->work->field, task->ends.from, task->ends.to, level));
    size_t moves = 0;
    double stuck_at = INFINITY;
    for (int attempt = 0; moves < MOST_MOVES; attempt++) {
        rvg_status status =
            follow_advance(guided, (size_t)FIRST_PATIENCE << attempt, &moves, &task->work->trial);

        if (status == RVG_OK) return keep_if_best(task);
        if (!is_no_path(status) || guided->nodes.count == 0) return status;
        const follow_node *nearest = &guided->nodes.at[guided->nearest];
        if (nearest->estimate < stuck_at - nearest->run.rate * guided->stride) attempt = 0;
        stuck_at = lesser(stuck_at, nearest->estimate);
        if (attempt == (is_quick ? QUICK_ATTEMPTS : THOROUGH_ATTEMPTS)) return status;
        status = add_bridge(task->graph, task->workspace, guided, attempt, is_quick);
        if (status != RVG_OK && (is_quick || !is_no_path(status))) return status;
    }
    return RVG_GAVE_UP;
}

/* *is_unaffected tells that the rules add nothing to its cost. */
static rvg_status try_graph(zoned_leg *task, bool refine, bool *is_unaffected) {
    rvg_path path;
    TRY(plan_without_rules(task->graph, task->workspace, task->aim, task->ends, refine, &path));
    route *trial = &task->work->trial;
    bool copied = RESIZE(*trial, path.count + 1);
    double cost = 0, plain = 0;
    for (size_t i = 0; copied && i < path.count; i++) {
        trial->at[i] = path.poses[i];
        if (i == 0) continue;
        trial->at[i].theta =
            trial->at[i - 1].theta + turn_between(path.poses[i - 1], path.poses[i]);
        step motion = linear_step(trial->at[i - 1], trial->at[i]);
        cost += step_objective(task->aim, &motion);
        plain += motion.length + task->aim->turn * fabs(motion.turn);
    }
    if (copied) LAST(*trial) = trial->at[path.count - 1]; /* a path may have just one pose */
    rvg_path_free(&path);
    TRY_MEMORY(copied);
    route_tidy(trial);
    *is_unaffected = cost <= plain * (1 + SAME_COST);
    if (!*is_unaffected || !refine) return isinf(cost) ? RVG_OK : keep_if_best(task);
    TRY_MEMORY(route_copy(task->best, trial));
    return RVG_OK;
}

static double least_turning(const zoned_leg *task) {
    if (task->ends.from.any_heading || task->ends.to.any_heading) return 0;
    return task->aim->turn * fabs(turn_between(task->ends.from.pose, task->ends.to.pose));
}

static rvg_status search_thoroughly(zoned_leg *task) {
    for (int level = 0; level < REFINEMENTS; level++) {
        rvg_status status = follow_guide(task, level, false);
        if (status != RVG_NO_PATH) return status;
    }
    return RVG_ZONE_FORBIDS;
}

/* *is_final tells that the route needs no refining. */
static rvg_status find_route(zoned_leg *task, bool *is_final) {
    const objective *aim = task->aim;
    /* Where rules only add to the cost, a plain path that they do not touch is the best. */
    bool graph_first = aim->least == 1 && aim->room == 0 && !aim->problem->costs.minimize_time;
    if (graph_first) TRY(try_graph(task, aim->problem->refine, is_final));
    if (*is_final) return RVG_OK;

    vec start = position(task->ends.from.pose);
    double estimate;
    TRY(guide_begin(&task->work->field, aim, position(task->ends.to.pose), start, true));
    TRY(guide_cost(&task->work->field, start, &estimate, NULL));
    rvg_status status = follow_guide(task, 0, true);
    if (status != RVG_OK && !is_no_path(status)) return status;
    estimate *= aim->room > 0 ? GOOD_ENOUGH_WITH_ROOM : GOOD_ENOUGH;
    bool is_good = status == RVG_OK && task->least <= estimate + least_turning(task);
    if (!graph_first && !is_good) {
        status = try_graph(task, false, &(bool){false});
        if (status != RVG_OK && (isinf(task->least) || !is_no_path(status))) return status;
    }
    if (isinf(task->least)) return search_thoroughly(task);
    if (!aim->rules || task->least <= DISAPPOINTING * estimate + aim->turn * TAU) return RVG_OK;
    status =
        follow_guide(task, 1, true); /* the way between two zones may be narrower than a move */
    return is_no_path(status) ? RVG_OK : status;
}

static rvg_status finish(const zoned_leg *task, rvg_path *path) {
    const planning_problem *problem = task->aim->problem;
    rvg_pose start = task->ends.from.pose;
    if (task->ends.from.any_heading) start.theta = wrap_angle(task->best->at[0].theta);
    TRY(route_finish(task->best, RVG_HOLONOMIC, start, task->ends.to, path));
    rvg_status status =
        rvg_check_path(&problem->scene, path->poses, path->count, problem->cancel, NULL);
    if (status != RVG_OK) rvg_path_free(path);
    return status == RVG_OK || status == RVG_CANCELLED ? status : RVG_CHECK_FAILED;
}

rvg_status plan_zoned(const rvg_graph *graph, rvg_workspace *workspace, zoned_planner *work,
                      const objective *aim, leg ends, rvg_path *path, rvg_timing *timing) {
    double began = now_ms();

    ends.from.pose.theta = wrap_angle(ends.from.pose.theta);
    ends.to.pose.theta = wrap_angle(ends.to.pose.theta);
    zoned_leg task = {graph, workspace, work, aim, ends, &work->best, INFINITY};
    bool is_final = false;
    rvg_status status = find_route(&task, &is_final);
    double found = now_ms();
    timing->search_ms += found - began;
    TRY(status);
    if (aim->problem->refine && !is_final) {
        route_ends given = {.any_start_heading = ends.from.any_heading,
                            .any_goal_heading = ends.to.any_heading};
        TRY(optimize_route(&work->optimizer, aim, given, task.best));
        if (aim->room > 0 && !aim->problem->turn_on_spot)
            TRY(chamfer_corners(aim, task.best, &work->trial));
        timing->refine_ms += now_ms() - found;
    }
    return finish(&task, path);
}

size_t zoned_planner_bytes(const zoned_planner *work) {
    return guide_bytes(&work->field) + follower_bytes(&work->search) + ARRAY_BYTES(work->trial) +
           ARRAY_BYTES(work->best) + optimizer_bytes(&work->optimizer) +
           ARRAY_BYTES(work->straightener.kept) + ARRAY_BYTES(work->straightener.costs);
}

void zoned_planner_free(zoned_planner *work) {
    guide_free(&work->field);
    follower_free(&work->search);
    free(work->straightener.kept.at);
    free(work->straightener.costs.at);
    optimizer_free(&work->optimizer);
    free(work->trial.at);
    free(work->best.at);
}
