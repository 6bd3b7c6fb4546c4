#include "server/api/trip.h"

#include <assert.h>
#include <stdio.h>

#include "server/input/shapes.h"

rvg_trip trip_describe(api_call *call) {
    const request *asked = &call->asked;
    const plan_options *options = &asked->options;
    const environment_robot *robot = call->robot;
    rvg_trip trip = rvg_default_trip(robot->map, call->model);
    trip.scene = call->scene;
    trip.rules = (rvg_rules){robot->drive, robot->limits, asked->all_zones};
    trip.costs = options_costs(options, call->model);
    trip.refine = options->refine;
    trip.turn_on_spot = asked->order && !vda5050_has_arcs(asked->order, robot->drive.type);
    trip.max_step = options->max_step;
    trip.max_poses = call->api->allowed->max_path_poses;
    trip.resolution = options->resolution;
    trip.max_resolution = options->max_resolution;
    trip.anytime = options->anytime;
    trip.cancel = call_cancel(call);
    return trip;
}

const place *trip_find_place(const api_call *call, rvg_stop_role role, size_t index) {
    const place *stop = &request_stops(&call->asked, role)->items[index];
    return stop->name ? environment_place(call->env, stop->name) : stop;
}

double trip_tolerance(const api_call *call, rvg_stop_role role) {
    const plan_options *options = &call->asked.options;
    if (role == RVG_START) return options->start_tolerance;
    return role == RVG_VIA ? options->via_tolerance : options->goal_tolerance;
}

problem_code trip_make_stop(api_call *call, rvg_stop_role role, size_t index, rvg_stop *stop) {
    const place *found = trip_find_place(call, role, index);
    if (!found) return PROBLEM_UNKNOWN_PLACE;
    if (role == RVG_START && !found->has_theta) return PROBLEM_INVALID_REQUEST;
    /* Nobody saw the warning if the environment's file was written by hand. */
    if (found->name && looks_like_degrees(found->pose.theta))
        warnings_add(&call->asked.warnings, &call->asked.memory,
                     "the place \"%.100s\" has the heading %.10g, which looks like degrees but is "
                     "read as radians",
                     found->name, found->pose.theta);
    *stop = (rvg_stop){found->pose, !found->has_theta, trip_tolerance(call, role)};
    return PROBLEM_NONE;
}

zone_name trip_zone_name(const api_call *call, size_t number) {
    /* In the order in which they were given to the core. */
    const struct {
        const zone_list *zones;
        zone_selection selected;
        const char *list;
    } groups[] = {{&call->env->floor.zones, call->env->common, "zones"},
                  {&call->env->floor.zones, call->robot->own, "zones"},
                  {&call->asked.zones, call->asked.own_zones, "the request's zones"}};
    zone_name name = {""};
    for (size_t i = 0; i < sizeof groups / sizeof *groups; number -= groups[i++].selected.count) {
        if (number >= groups[i].selected.count) continue;
        size_t index = groups[i].selected.indices[number];
        const char *given = groups[i].zones->items[index].name;
        if (given && given[0])
            snprintf(name.text, sizeof name.text, "%s", given);
        else
            snprintf(name.text, sizeof name.text, "%s[%zu]", groups[i].list, index);
        break;
    }
    assert(name.text[0]);
    return name;
}
