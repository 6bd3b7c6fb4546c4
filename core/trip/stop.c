/* Poses are looked for in rounds, each of which gives its nearest first: those at the stop's own
 * heading, then those turned to suit the walls, then those turned by sampled angles. A pose that a
 * straight move joins to one that failed would fail too, and is passed over. */
#include "core/trip/stop.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/collision/check.h"
#include "core/collision/escape.h"
#include "core/collision/free_pose.h"
#include "core/collision/headings.h"
#include "core/collision/motion.h"

typedef enum { OWN_HEADING, FITTED_HEADINGS, SAMPLED_HEADINGS, HEADING_KINDS } heading_kind;

/* In the robot's radii. A robot that cannot slide cannot pull away from a wall that its side
 * touches. So it first takes only a touching pose that has LEAST_ROOM beside it, then one with a
 * gap that is easy to leave, then other gaps, and last whatever fits. A holonomic robot has only
 * that last round. */
#define LEAST_ROOM 0.004
static const double gaps[] = {0, 0.1, 0.02, 0.4, LEAST_ROOM, 0};
#define GAP_COUNT ((int)(sizeof gaps / sizeof *gaps))

/* In the robot's radii: how far it may drive straight to find that room. */
static const double run_outs[] = {0, 0.25, -0.25, 1, -1};

/* The effort that a failed search counts as. A quick proof that a pose is closed off counts 1. */
#define SEARCH_EFFORT 4
/* Each free pose that is looked at is checked against this many failed ones at most. */
#define MAX_FAILED_POSES 64

/* In radians. A turned pose lies this far inside a range of free headings, or in its middle. */
#define HEADING_MARGIN 0.05
/* In radians. A search for any heading tries the graph's layers, and may miss a narrower range. */
#define NARROW_RANGE (PI / 16)
/* Turns as shares of the largest one that the tolerance allows on the spot. A shift can make up
 * for part of a larger one, where the origin is off the robot's middle. */
static const double sampled_turns[] = {0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3,
                                       0.4,  0.5,  0.6,  0.7,  0.8, 0.9,  1.2, 1.5};

/* One round of the search. */
typedef struct {
    stop_poses *poses;
    const planning_problem *problem;
    rvg_scene scene; /* its robot has the round's gap as more clearance */
    bool needs_room;
} pose_round;

/* The furthest that a point of the robot is from where it was. */
static double displacement(const rvg_robot *robot, rvg_pose from, rvg_pose to) {
    vec shift = minus(position(to), position(from));
    vec turn = minus(rotation(to.theta), rotation(wrap_angle(from.theta)));
    double furthest = 0;
    for (size_t i = 0; i < robot->hull.count; i++)
        furthest = greater(furthest, norm(plus(shift, rotate(robot->hull.at[i], turn))));
    return furthest;
}

static rvg_pose shifted(rvg_pose pose, vec by) {
    return pose_at(plus(position(pose), rotate(by, rotation(pose.theta))), pose.theta);
}

static bool has_room(const pose_round *r, rvg_pose pose) {
    double radius = r->scene.robot->radius, aside = LEAST_ROOM * radius;
    double away = r->poses->stop->role == RVG_START ? 1 : -1; /* along the path, from the stop */
    for (size_t i = 0; i < sizeof run_outs / sizeof *run_outs; i++) {
        if (r->problem->rules.drive.forward_only && run_outs[i] * away < 0) continue;
        rvg_pose out = shifted(pose, (vec){run_outs[i] * radius, 0});
        if (can_move(&r->scene, pose, out) &&
            can_move(&r->scene, shifted(out, (vec){0, -aside}), shifted(out, (vec){0, aside})))
            return true;
    }
    return false;
}

static bool is_joined_to_failure(const pose_round *r, rvg_pose pose) {
    const stop_poses *poses = r->poses;
    for (size_t i = 0; i < poses->failed.count; i++) {
        rvg_pose failed = poses->failed.at[i];
        if (poses->stop->asked.any_heading && same_point(position(failed), position(pose)))
            return true;
        step move = path_step(RVG_HOLONOMIC, failed, pose);
        if (step_is_clear(&r->scene, &move, FOR_PLANNING)) return true;
    }
    return false;
}

static rvg_status filter_pose(void *context, rvg_pose pose) {
    const pose_round *r = context;
    const trip_stop *stop = r->poses->stop;
    rvg_stop asked = stop->asked;
    bool turns = !asked.any_heading && turn_between(asked.pose, pose) != 0;
    if (turns && displacement(r->scene.robot, asked.pose, pose) > asked.tolerance)
        return RVG_IN_COLLISION;
    if (r->needs_room && !has_room(r, pose)) return RVG_IN_COLLISION;
    if (is_joined_to_failure(r, pose)) {
        /* Keep it as a failure too, so that poses round a corner from the first are ruled out. */
        if (r->poses->failed.count < MAX_FAILED_POSES) TRY_MEMORY(PUSH(r->poses->failed, pose));
        return RVG_IN_COLLISION;
    }
    if (stop->role != RVG_START) return RVG_OK;
    return check_escape(&r->problem->scene, asked.pose, pose, r->problem->cancel);
}

static rvg_status shift_at(pose_round *r, double theta, double within, rvg_pose *found) {
    rvg_stop asked = r->poses->stop->asked;
    pose_search search = {.scene = &r->scene,
                          .wanted = pose_at(position(asked.pose), theta),
                          .any_heading = asked.any_heading,
                          .tolerance = within,
                          .cancel = r->problem->cancel,
                          .filter = filter_pose,
                          .context = r};
    return nearest_free_pose(&search, found);
}

/* Those that fit without a shift, and those along a wall. */
static rvg_status list_fitted_headings(const pose_round *r, heading_list *headings) {
    rvg_stop asked = r->poses->stop->asked;
    heading_ranges ranges;
    TRY(free_heading_ranges(&r->scene, position(asked.pose), r->problem->cancel, &ranges));
    for (int i = 0; i < ranges.count; i++) {
        span range = ranges.at[i];
        double margin = lesser(HEADING_MARGIN, (range.high - range.low) / 2);
        TRY_MEMORY(PUSH(*headings, wrap_angle(range.low + margin)) &&
                   PUSH(*headings, wrap_angle(range.high - margin)));
    }
    return add_flush_headings(&r->scene, position(asked.pose), asked.tolerance, headings);
}

static rvg_status list_sampled_headings(const pose_round *r, heading_list *headings) {
    rvg_stop asked = r->poses->stop->asked;
    double most = 2 * asin(lesser(asked.tolerance / (2 * rvg_robot_radius(r->scene.robot)), 1));
    double theta = wrap_angle(asked.pose.theta);
    for (size_t i = 0; i < sizeof sampled_turns / sizeof *sampled_turns; i++)
        TRY_MEMORY(PUSH(*headings, wrap_angle(theta + most * sampled_turns[i])) &&
                   PUSH(*headings, wrap_angle(theta - most * sampled_turns[i])));
    return RVG_OK;
}

/* Of the nearest pose at each heading, the one that moves the robot least. */
static rvg_status turn_and_shift(pose_round *r, const heading_list *headings, rvg_pose *found) {
    rvg_stop asked = r->poses->stop->asked;
    const rvg_robot *robot = r->scene.robot;
    double least = INFINITY;
    for (size_t i = 0; i < headings->count; i++) {
        double within = lesser(least, asked.tolerance), theta = headings->at[i];
        /* Whatever the shift, some point of the inner disc moves by this much. */
        if (robot->inner_radius * distance(rotation(theta), rotation(asked.pose.theta)) > within)
            continue;
        rvg_pose pose;
        rvg_status status = shift_at(r, theta, within, &pose);
        if (status == RVG_IN_COLLISION) continue;
        TRY(status);
        double moved = displacement(robot, asked.pose, pose);
        if (moved < least) *found = pose;
        least = lesser(least, moved);
    }
    return isinf(least) ? RVG_IN_COLLISION : RVG_OK;
}

static rvg_status search_round(pose_round *r, heading_kind kind, rvg_pose *found) {
    rvg_stop asked = r->poses->stop->asked;
    if (kind == OWN_HEADING) return shift_at(r, asked.pose.theta, asked.tolerance, found);
    heading_list headings = {0};
    rvg_status status = kind == FITTED_HEADINGS ? list_fitted_headings(r, &headings)
                                                : list_sampled_headings(r, &headings);
    if (status == RVG_OK) status = turn_and_shift(r, &headings, found);
    free(headings.at);
    return status;
}

static rvg_status run_round(stop_poses *poses, const planning_problem *problem) {
    int gap = poses->round % GAP_COUNT;
    if (is_holonomic(problem) && gap != GAP_COUNT - 1) return RVG_IN_COLLISION;
    pose_round r = {poses, problem, problem->scene, .needs_room = gap == 0};
    const rvg_robot *robot = problem->scene.robot;
    rvg_robot *wider = NULL;
    if (gaps[gap] > 0) {
        double clearance = lesser(robot->clearance + gaps[gap] * robot->radius, RVG_MAX_COORDINATE);
        TRY(robot_with_clearance(robot, clearance, &wider));
        r.scene.robot = wider;
    }
    rvg_status status = search_round(&r, poses->round / GAP_COUNT, &poses->present.pose);
    rvg_robot_release(wider);
    return status;
}

/* The next pose within the tolerance; RVG_IN_COLLISION if there is none. */
static rvg_status move_stop(stop_poses *poses, const planning_problem *problem) {
    rvg_stop asked = poses->stop->asked;
    int kinds = asked.tolerance == 0 ? 0 : asked.any_heading ? 1 : HEADING_KINDS;
    poses->present.any_heading = asked.any_heading;
    for (; poses->round < kinds * GAP_COUNT; poses->round++) {
        rvg_status status = run_round(poses, problem);
        if (status != RVG_IN_COLLISION) return status;
    }
    return RVG_IN_COLLISION;
}

rvg_status stop_init(trip_stop *stop, const planning_problem *problem, rvg_stop_role role,
                     rvg_stop asked) {
    *stop = (trip_stop){asked, role, .first.any_heading = asked.any_heading};
    stop->status = rvg_find_free_pose(&problem->scene, asked.pose, asked.any_heading, 0,
                                      problem->cancel, &stop->first.pose);
    if (stop->status != RVG_IN_COLLISION && stop->status != RVG_OUTSIDE_BOUNDARY)
        return stop->status;
    stop_poses poses = {.stop = stop};
    rvg_status status = move_stop(&poses, problem);
    assert(!poses.failed.at);
    if (status != RVG_OK) return status == RVG_IN_COLLISION ? RVG_OK : status;
    stop->status = RVG_OK;
    stop->first = poses.present;
    return RVG_OK;
}

void stop_poses_begin(stop_poses *poses, const trip_stop *stop) {
    assert(stop->status == RVG_OK);
    poses->stop = stop;
    poses->present = stop->first;
    poses->failed.count = 0;
    poses->round = poses->effort = 0;
}

/* Another range of headings in the same place; RVG_IN_COLLISION if there is none. */
static rvg_status next_narrow_range(stop_poses *poses, const planning_problem *problem) {
    vec place = position(poses->present.pose);
    heading_ranges ranges;
    TRY(free_heading_ranges(&problem->scene, place, problem->cancel, &ranges));
    for (int i = 0; i < ranges.count; i++) {
        span range = ranges.at[i];
        rvg_pose pose = pose_at(place, range_middle(range));
        bool is_new = range.high - range.low < NARROW_RANGE &&
                      pose_status(&problem->scene, pose, FOR_POSES) == RVG_OK;
        for (size_t k = 0; is_new && k < poses->failed.count; k++)
            is_new = !same_point(position(poses->failed.at[k]), place) ||
                     fabs(turn_between(poses->failed.at[k], pose)) > (range.high - range.low) / 2;
        if (!is_new) continue;
        poses->present = (rvg_goal){pose, false};
        return RVG_OK;
    }
    return RVG_IN_COLLISION;
}

rvg_status stop_poses_next(stop_poses *poses, const planning_problem *problem, rvg_status verdict,
                           bool *found) {
    const trip_stop *stop = poses->stop;
    rvg_correction first = stop_correction(stop, stop->first.pose);
    bool stands_free = stop->role == RVG_START && first.moved == 0 && first.turned == 0;
    poses->effort += verdict == RVG_UNREACHABLE ? 1 : SEARCH_EFFORT;
    *found = false;
    if (stands_free || poses->effort > MAX_EFFORT) return RVG_OK;
    TRY_MEMORY(PUSH(poses->failed, poses->present.pose));
    rvg_status status = stop->asked.any_heading && verdict != RVG_UNREACHABLE
                            ? next_narrow_range(poses, problem)
                            : RVG_IN_COLLISION;
    if (status == RVG_IN_COLLISION) status = move_stop(poses, problem);
    *found = status == RVG_OK;
    return status == RVG_IN_COLLISION ? RVG_OK : status;
}

rvg_correction stop_correction(const trip_stop *stop, rvg_pose taken) {
    rvg_pose asked = stop->asked.pose;
    return (rvg_correction){hypot(taken.x - asked.x, taken.y - asked.y),
                            stop->asked.any_heading ? 0 : turn_between(asked, taken)};
}
