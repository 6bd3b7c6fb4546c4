#include "core/trip/joints.h"

#include "core/base/status.h"
#include "core/optimize/optimize.h"
#include "core/trip/arrivals.h"

/* The optimizer keeps all of a run or nothing, so a long trip is cut into several. */
#define MAX_JOINTS 8

typedef struct {
    const trip_request *request;
    objective aim;
    bool any_goal_heading;
    const marked_path *old;
    marked_path new;
    optimizer optimizer;
    route run;
    id_list pins;
} joint_refiner;

static size_t leg_start(const marked_path *way, size_t leg) {
    return leg ? way->marks.at[leg - 1] : 0;
}

/* Whether the end of this leg may turn. A leg that stays at one pose has no step to adjust. */
static bool is_joint(const joint_refiner *j, size_t leg) {
    const size_t *ends = j->old->marks.at;
    return leg < j->request->via.count && j->request->via.at[leg].first.any_heading &&
           looks_ahead(&j->request->problem, j->request->via.at[leg].first) &&
           leg_start(j->old, leg) < ends[leg] && ends[leg] < ends[leg + 1];
}

static gear gear_of(const joint_refiner *j, const rvg_path *path, size_t i) {
    if (i >= path->count - 1) return NO_GEAR;
    return gear_leaving(j->aim.problem->rules.drive.type, path->poses, i);
}

static bool ends_open(const joint_refiner *j, size_t leg) {
    return j->any_goal_heading && leg == j->request->via.count;
}

static rvg_status refine_run(joint_refiner *j, size_t first, size_t last) {
    const rvg_path *path = &j->old->path;
    size_t begin = leg_start(j->old, first), end = j->old->marks.at[last];
    j->run.count = j->pins.count = 0;
    double theta = path->poses[begin].theta;
    for (size_t i = begin; i <= end; i++) {
        if (i > begin) theta += turn_between(path->poses[i - 1], path->poses[i]);
        TRY_MEMORY(PUSH(j->run, pose_at(position(path->poses[i]), theta)));
    }
    for (size_t leg = first; leg < last; leg++)
        TRY_MEMORY(PUSH(j->pins, (uint32_t)(j->old->marks.at[leg] - begin)));
    route_ends ends = {.any_goal_heading = ends_open(j, last),
                       .before = begin ? gear_of(j, path, begin - 1) : NO_GEAR,
                       .after = gear_of(j, path, end),
                       .pins = &j->pins};
    TRY(optimize_route(&j->optimizer, &j->aim, ends, &j->run));
    TRY_MEMORY(PUSH(j->pins, (uint32_t)j->run.count - 1));
    return RVG_OK;
}

static rvg_status add_leg(joint_refiner *j, const rvg_path *leg) {
    TRY(rvg_path_append(&j->new.path, leg));
    TRY_MEMORY(PUSH(j->new.marks, j->new.path.count - 1));
    return RVG_OK;
}

/* From the refined run, whose first and last poses are given as the old path has them. */
static rvg_status add_refined_legs(joint_refiner *j, rvg_pose start, rvg_goal goal) {
    for (size_t k = 0, begin = 0; k < j->pins.count; begin = j->pins.at[k++]) {
        route part = {j->run.at + begin, j->pins.at[k] - begin + 1, 0};
        rvg_pose end = wrap_pose(LAST(part));
        if (k + 1 == j->pins.count && !goal.any_heading) end = goal.pose;
        rvg_path leg;
        TRY(route_finish(&part, j->aim.problem->rules.drive.type, start, (rvg_goal){end, false},
                         &leg));
        rvg_status status = add_leg(j, &leg);
        rvg_path_free(&leg);
        TRY(status);
        start = end;
    }
    return RVG_OK;
}

static rvg_status refine_runs(joint_refiner *j) {
    const marked_path *old = j->old;
    for (size_t first = 0, last = 0; first < old->marks.count; first = ++last) {
        while (last - first < MAX_JOINTS && is_joint(j, last)) last++;
        size_t begin = leg_start(old, first), end = old->marks.at[last];
        if (first == last) {
            TRY(add_leg(j, &(rvg_path){old->path.poses + begin, end - begin + 1}));
            continue;
        }
        TRY(refine_run(j, first, last));
        TRY(add_refined_legs(j, old->path.poses[begin],
                             (rvg_goal){old->path.poses[end], ends_open(j, last)}));
    }
    return RVG_OK;
}

rvg_status refine_joints(trip_draft draft) {
    const trip_request *request = draft.request;
    marked_path *way = draft.way;
    joint_refiner j = {request, objective_of(&request->for_legs), draft.any_goal_heading,
                       .old = way};
    bool has_joint = false;
    for (size_t leg = 0; leg < request->via.count && !has_joint; leg++)
        has_joint = is_joint(&j, leg);
    if (!has_joint) return RVG_OK;
    rvg_status status = refine_runs(&j);
    optimizer_free(&j.optimizer);
    free(j.run.at);
    free(j.pins.at);
    marked_path_free(status == RVG_OK ? way : &j.new);
    if (status == RVG_OK) *way = j.new;
    return status;
}
