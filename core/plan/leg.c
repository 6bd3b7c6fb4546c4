#include "core/plan/leg.h"

#include "core/base/status.h"
#include "core/plan/driven.h"
#include "core/plan/workspace.h"

static void reverse_path(rvg_path *path) {
    for (size_t i = 0, j = path->count - 1; i < j; i++, j--) {
        rvg_pose pose = path->poses[i];
        path->poses[i] = path->poses[j];
        path->poses[j] = pose;
    }
}

/* A holonomic path can be driven either way, so one with an open start is planned backward. */
static rvg_status plan_holonomic(const rvg_graph *graph, rvg_workspace *workspace,
                                 const planning_problem *problem, leg ends, rvg_path *path,
                                 rvg_timing *timing) {
    bool backward = ends.from.any_heading && !ends.to.any_heading;
    rvg_query query = query_from(problem, backward ? ends.to.pose : ends.from.pose);
    query.goal = backward ? ends.from : ends.to;
    rvg_timing taken = {0};
    rvg_status status = rvg_plan(graph, workspace, &query, path, &taken);
    timing->search_ms += taken.search_ms;
    timing->refine_ms += taken.refine_ms;
    if (status == RVG_OK && backward) reverse_path(path);
    return status;
}

rvg_status plan_leg(const rvg_graph *graph, rvg_workspace *workspace,
                    const planning_problem *problem, leg ends, rvg_path *path, rvg_timing *timing) {
    *path = (rvg_path){0};
    if (problem->rules.drive.type != RVG_HOLONOMIC)
        return plan_driven(graph, workspace, problem, ends, path, timing);
    objective aim = objective_of(problem);
    if (aim.is_uniform) return plan_holonomic(graph, workspace, problem, ends, path, timing);
    return plan_zoned(graph, workspace, &workspace->zoned, &aim, ends, path, timing);
}
