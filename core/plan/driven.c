/* One leg of a robot that cannot slide: search, fall back on the graph, refine, check. */
#include "core/plan/driven.h"

#include "core/base/clock.h"
#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/plan/workspace.h"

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

/* The last resort. A robot that reverses can follow any holonomic path that leaves some room, and
 * where even a holonomic robot has no path, the graph says why. */
static rvg_status follow_graph(const rvg_graph *graph, rvg_workspace *workspace,
                               const objective *aim, leg ends, rvg_status searched) {
    planning_problem sliding = *aim->problem;
    const rvg_robot *robot = sliding.scene.robot;
    sliding.rules.drive = (rvg_drive){0};
    sliding.refine = true;
    sliding.turn_on_spot = false;
    sliding.costs =
        (rvg_costs){.alpha = 1,
                    .beta = robot->radius,
                    .preferred_clearance = robot->clearance + SHUNTING_ROOM * robot->radius};
    rvg_path path;
    TRY(plan_leg(graph, workspace, &sliding, ends, &path, &(rvg_timing){0}));
    driver *work = &workspace->driver;
    rvg_status status = unwrap(&path, &work->way);
    rvg_path_free(&path);
    if (status == RVG_OK) status = splice_along(&work->splicer, aim, &work->way);
    return status == RVG_GAVE_UP ? searched : status;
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
    objective aim = objective_of(problem);
    ends.from.pose.theta = wrap_angle(ends.from.pose.theta);
    ends.to.pose.theta = wrap_angle(ends.to.pose.theta);
    curve_ends between = {ends.from, ends.to, ends.before, ends.after};
    bool is_best;
    rvg_status status =
        drive_search(work, &aim, between, ends.most > 0 ? ends.most : INFINITY, &is_best);
    bool may_shunt = status == RVG_TRAPPED && !problem->rules.drive.forward_only;
    if (ends.most == 0 && (status == RVG_GAVE_UP || may_shunt))
        status = follow_graph(graph, workspace, &aim, ends, status);
    double found = now_ms();
    timing->search_ms += found - began;
    TRY(status);
    if (problem->refine && !is_best) TRY(drive_refine(work, &aim, between));
    timing->refine_ms += now_ms() - found;

    rvg_pose start = ends.from.pose;
    if (ends.from.any_heading) start.theta = wrap_angle(work->way.at[0].theta);
    TRY(route_finish(&work->way, problem->rules.drive.type, start, ends.to, path));
    status = check(problem, path);
    if (status != RVG_OK) rvg_path_free(path);
    return status;
}
