#include "server/api/scene.h"

#include <stdio.h>

#include "server/api/failure.h"
#include "server/api/trip.h"
#include "server/base/clock.h"

bool scene_find_environment(api_call *call) {
    call->env =
        registry_find_since(call->api->envs, call->name, call->http->arrived_ms, &call->why);
    if (!call->env && call->asked.environment)
        snprintf(call->why.pointer, sizeof call->why.pointer, "/environment");
    return call->env != NULL;
}

static bool find_robot(api_call *call) {
    const environment *env = call->env;
    const char *name = call->asked.robot;
    if (!name && env->robot_count == 1) {
        call->robot = env->robots;
        return true;
    }
    if (name) call->robot = environment_find_robot(env, name);
    if (call->robot) return true;
    if (env->robot_count == 0)
        return refuse_at(&call->why, PROBLEM_UNKNOWN_ROBOT, "/robot",
                         "\"%s\" has no robot; add one to its \"robots\"", call->name);

    char known[400] = "";
    for (size_t i = 0, used = 0; i < env->robot_count && used < sizeof known; i++)
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 env->robots[i].name);
    if (!name)
        return refuse_at(&call->why, PROBLEM_INVALID_REQUEST, "/robot",
                         "robot is required, because \"%s\" has several: %s", call->name, known);
    return refuse_at(&call->why, PROBLEM_UNKNOWN_ROBOT, "/robot",
                     "\"%s\" has no robot \"%.100s\"; it has %s", call->name, name, known);
}

static bool find_model(api_call *call) {
    const environment_robot *robot = call->robot;
    double clearance = call->asked.options.clearance;
    call->model = clearance == robot->defaults.clearance
                      ? rvg_robot_retain(robot->model)
                      : cache_robot(call->api->graphs, robot->shape, clearance);
    if (call->model) return true;
    rvg_fault fault;
    rvg_status status = rvg_robot_create(robot->footprint, clearance, &call->model, &fault);
    if (status == RVG_OK) return true;
    call->model = NULL;
    if (status == RVG_NO_MEMORY) return refuse_no_memory(&call->why);
    return refuse_at(&call->why, PROBLEM_INVALID_REQUEST, "/clearance",
                     "clearance %.15g does not suit this robot: %s", clearance,
                     rvg_status_text(status));
}

/* What a request may ask of some robots and not of others. */
static bool check_abilities(api_call *call) {
    const environment_robot *robot = call->robot;
    const vda5050_options *order = call->asked.order;
    if (call->asked.options.minimize == MINIMIZE_TIME && robot->limits.speed == 0)
        return refuse_at(&call->why, PROBLEM_INVALID_REQUEST, "/minimize",
                         "minimize cannot be \"time\", because the robot \"%s\" has no limits",
                         robot->name);
    if (order && robot->drive.type == RVG_STEERED && !vda5050_has_arcs(order, RVG_STEERED))
        return refuse_at(&call->why, PROBLEM_INVALID_REQUEST, "/vda5050/trajectory",
                         "vda5050.trajectory cannot be false, because the robot \"%s\" is steered, "
                         "and an order has no other way to describe its arcs",
                         robot->name);
    return true;
}

static bool add_zones(api_call *call) {
    request *asked = &call->asked;
    zone_selection *own = &asked->own_zones;
    own->indices = call_allocate(call, asked->zones.count, sizeof *own->indices);
    if (!own->indices) return false;
    for (size_t i = 0; i < asked->zones.count; i++)
        if (zone_applies(&asked->zones.items[i], call->robot->name)) own->indices[own->count++] = i;

    /* The JSON is gone, but a field without a value still tells where a fault lies. */
    reader source = {call->api->allowed,      &asked->memory,   &call->why,
                     PROBLEM_INVALID_REQUEST, &asked->warnings, 0};
    field root = {.source = &source}, zones = field_member(&root, "zones");
    return environment_check_zones(call->env, &zones, &asked->zones) &&
           zones_compile(&zones, &asked->zones, *own, false, call->robot->zones, &asked->all_zones);
}

bool scene_prepare(api_call *call) {
    request *asked = &call->asked;
    if (asked->environment) {
        call->name = asked->environment;
        snprintf(call->http->subject, sizeof call->http->subject, "%s", call->name);
    }
    if (!scene_find_environment(call) || !find_robot(call) ||
        !options_complete(&asked->options, &call->robot->defaults, &call->why) ||
        !check_abilities(call) || !find_model(call) || !add_zones(call))
        return false;
    call->scene = (rvg_scene){call->robot->map, asked->extra, call->model};
    call->deadline_ms = call->http->arrived_ms + asked->options.timeout_ms;
    return true;
}

bool scene_read(api_call *call, request_kind kind) {
    const buffer *body = &call->http->body;
    return request_parse(kind, body->data, body->size, call->api->allowed, &call->asked,
                         &call->why) &&
           scene_prepare(call);
}

rvg_stop *scene_stops(api_call *call, rvg_stop_role role) {
    size_t count = request_stops(&call->asked, role)->count;
    rvg_stop *stops = call_allocate(call, count, sizeof *stops);
    for (size_t i = 0; stops && i < count; i++)
        if (trip_make_stop(call, role, i, &stops[i]) != PROBLEM_NONE) {
            failure_of_place(call, role, i);
            return NULL;
        }
    return stops;
}

graph_spec scene_graph_spec(const api_call *call, int resolution) {
    return (graph_spec){call->robot->shape,
                        call->asked.options.clearance,
                        resolution,
                        call->robot->map,
                        call->model,
                        call->name,
                        call->robot->name,
                        &call->env->floor,
                        call->robot->footprint};
}

bool scene_await_graph(api_call *call, int resolution, call_outcome *outcome) {
    if (!call->ticket.entry) call->waiting_since_ms = clock_ms();
    graph_spec spec = scene_graph_spec(call, resolution);
    if (call_is_cancelled(call)) {
        /* However short the timeout, asking again must get somewhere: order the first graph. */
        graph_report report;
        if (!call->ticket.entry && resolution == call->asked.options.resolution)
            cache_order(call->api->graphs, &spec, &report, &call->why);
        *outcome = call_fail(call, RVG_CANCELLED);
        return false;
    }
    graph_state state = cache_acquire(call->api->graphs, &spec, &call->ticket, &call->why);
    *outcome = state == GRAPH_BUILDING ? CALL_WAITING : CALL_REFUSED;
    if (state != GRAPH_READY) return false;
    call->graph_ms += clock_ms() - call->waiting_since_ms;
    if (call->ticket.origin > call->origin) call->origin = call->ticket.origin;
    return true;
}
