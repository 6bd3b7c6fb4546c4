#include "core/trip/request.h"

#include "core/base/status.h"
#include "core/zones/overlap.h"

/* A robot is round if it covers a disc of this share of its radius, as a regular octagon does. */
#define ROUNDNESS 0.92
/* In radii for each radian. With much less, refining stops before the last degree is gone. */
#define ROUND_TURN_PRICE 8

rvg_trip rvg_default_trip(const rvg_map *map, const rvg_robot *robot) {
    return (rvg_trip){.scene = {.map = map, .robot = robot},
                      .costs = rvg_default_costs(robot),
                      .refine = true,
                      .resolution = rvg_default_build_options().resolution};
}

static bool is_size(double value) {
    return value >= 0 && isfinite(value);
}

static bool is_length(double value) {
    return value >= 0 && value <= RVG_MAX_COORDINATE;
}

static bool drive_is_usable(const rvg_drive *drive) {
    if (drive->type == RVG_STEERED)
        return drive->turning_radius > 0 && is_length(drive->turning_radius);
    return (drive->type == RVG_HOLONOMIC || drive->type == RVG_DIFFERENTIAL) &&
           drive->turning_radius == 0;
}

static bool limits_are_usable(const rvg_limits *limits) {
    if (limits->speed == 0)
        return limits->turn_rate == 0 && limits->reverse_speed == 0 && limits->acceleration == 0;
    return is_size(limits->speed) && is_size(limits->turn_rate) && limits->turn_rate > 0 &&
           is_size(limits->reverse_speed) && is_size(limits->acceleration);
}

static bool costs_are_usable(const rvg_costs *costs, const rvg_limits *limits) {
    return is_size(costs->alpha) && is_size(costs->beta) && costs->alpha + costs->beta > 0 &&
           is_size(costs->reverse_factor) && costs->reverse_factor >= 1 &&
           is_size(costs->cusp_length) && is_length(costs->preferred_clearance) &&
           (!costs->minimize_time || limits->speed > 0);
}

/* A polygon that stands for a disc can pass a corner a hair closer by turning a side to it. With a
 * price on turning it does so only where it would not fit otherwise. */
static void discourage_turning(planning_problem *problem) {
    const rvg_robot *robot = problem->scene.robot;
    double radius = rvg_robot_radius(robot);
    if (is_holonomic(problem) && robot_depth(robot, (vec){0, 0}) >= ROUNDNESS * radius)
        problem->costs.beta =
            greater(problem->costs.beta, problem->costs.alpha * ROUND_TURN_PRICE * radius);
}

rvg_status trip_request_init(trip_request *request, const rvg_trip *trip) {
    *request = (trip_request){
        .problem = {.scene = trip->scene,
                    .rules = trip->rules,
                    .costs = trip->costs,
                    .refine = trip->refine,
                    .turn_on_spot = trip->turn_on_spot && trip->rules.drive.type != RVG_STEERED,
                    .cancel = trip->cancel},
        .unzoned = trip->scene,
        .max_step = trip->max_step,
        .max_poses = trip->max_poses ? trip->max_poses : SIZE_MAX};
    if (!trip->scene.map || !trip->scene.robot || !drive_is_usable(&trip->rules.drive) ||
        !limits_are_usable(&trip->rules.limits) ||
        !costs_are_usable(&trip->costs, &trip->rules.limits) || !(trip->max_step >= 0))
        return RVG_BAD_ARGUMENT;
    TRY(zones_as_obstacles(trip->rules.zones, trip->scene.extra, &request->joined));
    if (request->joined) request->problem.scene.extra = request->joined;
    request->for_legs = request->problem;
    discourage_turning(&request->for_legs);
    return RVG_OK;
}

static rvg_status add_stops(const planning_problem *problem, stop_list *list, rvg_stop_role role,
                            const rvg_stop *stops, size_t count) {
    TRY_MEMORY(RESIZE(*list, count));
    for (size_t i = 0; i < count; i++) {
        rvg_stop asked = stops[i];
        if (asked.any_heading) asked.pose.theta = 0;
        if (!pose_in_range(asked.pose) || !is_length(asked.tolerance) ||
            (asked.any_heading && role == RVG_START))
            return RVG_BAD_ARGUMENT;
        TRY(cancel_status(problem->cancel));
        TRY(stop_init(&list->at[i], problem, role, asked));
    }
    return RVG_OK;
}

rvg_status trip_request_add_stops(trip_request *request, const rvg_trip *trip,
                                  const rvg_stop *starts, size_t start_count) {
    request->resolution = trip->resolution;
    request->max_resolution = trip->max_resolution ? trip->max_resolution : trip->resolution;
    request->anytime = trip->anytime;
    if (request->resolution < RVG_MIN_RESOLUTION || request->max_resolution < request->resolution ||
        request->max_resolution > RVG_MAX_RESOLUTION)
        return RVG_BAD_ARGUMENT;
    const planning_problem *problem = &request->problem;
    TRY(add_stops(problem, &request->starts, RVG_START, starts, start_count));
    TRY(add_stops(problem, &request->goals, RVG_GOAL, trip->goals, trip->goal_count));
    return add_stops(problem, &request->via, RVG_VIA, trip->via, trip->via_count);
}

void trip_request_free(trip_request *request) {
    rvg_map_release(request->joined);
    free(request->starts.at);
    free(request->via.at);
    free(request->goals.at);
}

const stop_list *trip_request_stops(const trip_request *request, rvg_stop_role role) {
    return role == RVG_START ? &request->starts : role == RVG_VIA ? &request->via : &request->goals;
}

rvg_status report_stop(const trip_request *request, rvg_stop_role role, size_t index,
                       rvg_report *report) {
    const trip_stop *stop = &trip_request_stops(request, role)->at[index];
    if (stop->status == RVG_OK) return RVG_OK;
    const planning_problem *problem = &request->problem;
    step still = path_step(RVG_HOLONOMIC, stop->asked.pose, stop->asked.pose);
    const zone *z = blocked_zone_met(problem->rules.zones, problem->scene.robot, &still, FOR_POSES);
    report->role = role;
    report->stop = index;
    report->zone = z ? (ptrdiff_t)z->number : -1;
    return stop->status;
}
