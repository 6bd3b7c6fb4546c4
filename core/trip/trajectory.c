#include "core/trip/trajectory.h"

#include <assert.h>

#include "core/base/clock.h"
#include "core/base/status.h"
#include "core/collision/check.h"
#include "core/timing/waypoints.h"
#include "core/trip/joints.h"
#include "core/trip/measure.h"
#include "core/trip/rounding.h"
#include "core/zones/check.h"

/* Refines across the vias and rounds the corners, and then checks the walls again. */
static rvg_status improve(trip_draft draft) {
    const planning_problem *problem = &draft.request->problem;
    const marked_path *way = draft.way;
    TRY(refine_joints(draft));
    if (!problem->turn_on_spot && problem->costs.minimize_time)
        TRY(round_for_speed(draft));
    else if (!problem->turn_on_spot && problem->rules.drive.type == RVG_DIFFERENTIAL)
        TRY(round_vias(draft));
    rvg_status status = check_path(&problem->scene, problem->rules.drive.type, way->path.poses,
                                   way->path.count, problem->cancel, NULL);
    return status == RVG_IN_COLLISION ? RVG_CHECK_FAILED : status;
}

rvg_status trip_path_of(const stage_search *search, trip_path *found, rvg_timing *timing) {
    const planning_problem *problem = &search->request->problem;
    const rvg_path *path = &found->way.path;
    TRY(stages_trace(search, &found->way));
    if (problem->refine && (search->request->via.count > 0 || problem->costs.minimize_time)) {
        double began = now_ms();
        TRY(improve((trip_draft){search->request, &found->way, search->goal->asked.any_heading}));
        timing->refine_ms += now_ms() - began;
    }
    ptrdiff_t broken;
    TRY(first_zone_broken(problem, path, &broken));
    if (broken >= 0) return RVG_CHECK_FAILED;
    return measure_path(problem, path->poses, path->count, &(gear){NO_GEAR}, &found->totals);
}

static void measure_legs(const trip_request *request, const marked_path *way, rvg_trajectory *t) {
    const planning_problem *problem = &request->problem;
    const rvg_pose *poses = way->path.poses;
    gear driving = NO_GEAR;
    for (size_t k = 0, first = 0; k < t->leg_count; first = way->marks.at[k++]) {
        size_t last = way->marks.at[k];
        double duration = t->waypoints[last].time - t->waypoints[first].time;
        const trip_stop *stop =
            k < request->via.count ? &request->via.at[k] : &request->goals.at[t->goal_index];
        t->legs[k] = (rvg_leg){
            last, timed_totals(problem, poses + first, last - first + 1, &driving, duration),
            stop_correction(stop, poses[last])};
    }
    t->start = stop_correction(&request->starts.at[0], poses[0]);
    t->totals = timed_totals(problem, poses, way->path.count, &(gear){NO_GEAR},
                             t->waypoints[way->path.count - 1].time);
}

static rvg_status fill(const trip_request *request, marked_path *way, rvg_trajectory *t) {
    planning_problem problem = request->problem;
    if (request->anytime) problem.cancel = (rvg_cancel){0};
    if (request->max_step > 0)
        TRY(subdivide_path(way, problem.rules.drive.type, problem.scene.robot, request->max_step,
                           request->max_poses));
    TRY(add_waypoints(&problem, way, &t->waypoints));
    if (way->path.count > request->max_poses) return RVG_OVER_BUDGET;
    assert(way->marks.count == t->leg_count && LAST(way->marks) == way->path.count - 1);
    TRY_MEMORY(t->legs = allocate(t->leg_count, sizeof *t->legs));
    measure_legs(request, way, t);
    t->path = way->path;
    way->path = (rvg_path){0};
    return RVG_OK;
}

rvg_status make_trajectory(const trip_request *request, size_t goal, trip_path *found,
                           rvg_trajectory *trajectory) {
    *trajectory = (rvg_trajectory){.leg_count = request->via.count + 1, .goal_index = goal};
    rvg_status status = fill(request, &found->way, trajectory);
    if (status != RVG_OK) rvg_trajectory_free(trajectory);
    return status;
}

void rvg_trajectory_free(rvg_trajectory *trajectory) {
    if (!trajectory) return;
    rvg_path_free(&trajectory->path);
    free(trajectory->waypoints);
    free(trajectory->legs);
    *trajectory = (rvg_trajectory){0};
}
