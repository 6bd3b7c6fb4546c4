/* POST /plan */
#include "server/api/failure.h"
#include "server/api/handlers.h"
#include "server/api/picture.h"
#include "server/api/plan_answer.h"
#include "server/api/scene.h"
#include "server/api/trip.h"

/* With `anytime` the search may use all of the timeout, so its answer gets this much longer. */
#define ANYTIME_GRACE_MS 250.0

static void free_planner(void *planner) {
    rvg_planner_free(planner);
}

static call_outcome answer(api_call *call) {
    if (call->asked.options.anytime && rvg_planner_has_path(call->state))
        call->deadline_ms += ANYTIME_GRACE_MS;
    rvg_trajectory trajectory = {0};
    rvg_report report;
    rvg_status status = rvg_planner_finish(call->state, &trajectory, &report);
    failure_log_check(call, &report);
    if (status != RVG_OK) return failure_of_trip(call, status, &report);

    rvg_trip trip = trip_describe(call);
    call_outcome outcome = picture_is_wanted(call) ? picture_answer(call, &trajectory)
                                                   : plan_answer(call, &trip, &trajectory, &report);
    rvg_trajectory_free(&trajectory);
    return outcome;
}

/* Gives the planner each graph that it asks for. Once it has a path, that is the answer even if a
 * finer graph is refused. */
static call_outcome run_planner(api_call *call) {
    rvg_planner *planner = call->state;
    for (int resolution; (resolution = rvg_planner_resolution(planner));) {
        call_outcome outcome;
        if (!scene_await_graph(call, resolution, &outcome))
            return outcome == CALL_REFUSED && rvg_planner_has_path(planner) ? answer(call)
                                                                            : outcome;
        while (rvg_planner_resolution(planner) == resolution)
            rvg_planner_step(planner, call->ticket.graph, call->workspace);
        cache_return(call->api->graphs, &call->ticket);
    }
    return answer(call);
}

static void warn_of_goals(api_call *call, const rvg_planner *planner) {
    request *asked = &call->asked;
    for (size_t i = 0; i < asked->goals.count; i++) {
        rvg_status status = rvg_planner_goal_status(planner, i);
        if (status != RVG_OK)
            warnings_add(&asked->warnings, &asked->memory, "goal[%zu] is left out: %s", i,
                         rvg_status_text(status));
    }
}

call_outcome handle_plan(api_call *call) {
    if (!scene_read(call, REQUEST_PLAN)) return CALL_REFUSED;
    rvg_trip trip = trip_describe(call);
    const rvg_stop *start = scene_stops(call, RVG_START);
    if (!start || !(trip.goals = scene_stops(call, RVG_GOAL)) ||
        !(trip.via = scene_stops(call, RVG_VIA)))
        return CALL_REFUSED;
    trip.start = *start;
    trip.goal_count = call->asked.goals.count;
    trip.via_count = call->asked.via.count;

    rvg_planner *planner;
    rvg_report report;
    rvg_status status = rvg_planner_create(&trip, &planner, &report);
    if (status != RVG_OK) return failure_of_trip(call, status, &report);
    warn_of_goals(call, planner);
    call->state = planner;
    call->free_state = free_planner;
    call->step = run_planner;
    return run_planner(call);
}
