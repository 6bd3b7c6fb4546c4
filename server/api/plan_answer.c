#include "server/api/plan_answer.h"

#include <math.h>

#include "server/api/print.h"
#include "server/input/pose.h"

enum { POSES_PER_POLL = 1024 }; /* well under a millisecond of writing */

/* False if the call is cancelled. */
static bool print_path(buffer *out, const api_call *call, const rvg_rules *rules,
                       const rvg_trajectory *trajectory) {
    const rvg_path *path = &trajectory->path;
    write_array(out, "path");
    for (size_t i = 0; i < path->count; i++) {
        if ((i + 1) % POSES_PER_POLL == 0 && call_is_cancelled(call)) return false;
        const rvg_waypoint *waypoint = &trajectory->waypoints[i];
        write_object(out, NULL);
        print_pose(out, path->poses[i]);
        if (rules->drive.type != RVG_HOLONOMIC && i + 1 < path->count)
            write_text(out, "motion", motion_names[waypoint->motion]);
        if (rules->limits.speed > 0) {
            write_number(out, "time", waypoint->time);
            write_number(out, "speed", waypoint->speed);
        }
        write_object_end(out);
    }
    write_array_end(out);
    return true;
}

static void print_correction(buffer *out, const char *moved, const char *turned,
                             rvg_correction correction) {
    if (correction.moved > 0) write_number(out, moved, correction.moved);
    if (correction.turned != 0) write_number(out, turned, fabs(correction.turned));
}

static void print_legs(buffer *out, const rvg_rules *rules, const rvg_trajectory *trajectory) {
    write_array(out, "legs");
    for (size_t i = 0; i < trajectory->leg_count; i++) {
        const rvg_leg *leg = &trajectory->legs[i];
        write_object(out, NULL);
        write_number(out, "pose", (double)leg->pose);
        write_number(out, "length", leg->totals.length);
        write_number(out, "rotation", leg->totals.rotation);
        write_number(out, "cost", leg->totals.cost);
        if (rules->limits.speed > 0) write_number(out, "duration", leg->totals.duration);
        if (i + 1 < trajectory->leg_count)
            print_correction(out, "via_moved", "via_turned", leg->end);
        write_object_end(out);
    }
    write_array_end(out);
}

static void print_effort(buffer *out, const api_call *call, const rvg_report *report) {
    static const char *const origins[] = {
        [GRAPH_FROM_MEMORY] = "memory", [GRAPH_FROM_STORE] = "store", [GRAPH_BUILT] = "built"};
    write_number(out, "resolution", report->resolution);
    write_text(out, "revision", call->env->revision.text);
    write_text(out, "graph", origins[call->origin]);
    write_object(out, "timing");
    write_ms(out, "queue_ms", call->queue_ms);
    write_ms(out, "graph_ms", call->graph_ms);
    write_ms(out, "search_ms", report->timing.search_ms);
    write_ms(out, "refine_ms", report->timing.refine_ms);
    write_object_end(out);
}

/* False after setting call->why. */
static bool print_order(buffer *out, api_call *call, const rvg_trip *trip,
                        const rvg_trajectory *trajectory) {
    request *asked = &call->asked;
    size_t most_mb = call->api->allowed->max_body_mb, empty_edges;
    vda5050_order order = {asked->order, trip, trajectory, .most_bytes = most_mb * MEGABYTE};
    clock_gettime(CLOCK_REALTIME, &order.time);
    rvg_status status = vda5050_write(out, "order", &order, &empty_edges);
    bool stepped = asked->options.max_step > 0;
    if (status == RVG_OVER_BUDGET)
        return refuse_limit(&call->why, "--max-body-mb", stepped ? "/max_step" : "/vda5050",
                            "the order, with a node and a mapId for each of up to %zu poses, is "
                            "larger than --max-body-mb (%zu)%s",
                            trajectory->path.count, most_mb, stepped ? "; raise max_step" : "");
    if (status != RVG_OK) {
        call_fail(call, status);
        return false;
    }
    if (empty_edges > 0)
        warnings_add(&asked->warnings, &asked->memory,
                     "the order has %zu edge%s of no length, which some robots refuse: one node "
                     "cannot describe the turn there",
                     empty_edges, empty_edges == 1 ? "" : "s");
    return true;
}

call_outcome plan_answer(api_call *call, const rvg_trip *trip, const rvg_trajectory *trajectory,
                         const rvg_report *report) {
    const rvg_rules *rules = &trip->rules;
    buffer *out = call_begin_json(call, 200);
    if (!print_path(out, call, rules, trajectory)) return call_fail(call, RVG_CANCELLED);
    print_totals(out, rules, &trajectory->totals);
    write_number(out, "cost", trajectory->totals.cost);
    print_legs(out, rules, trajectory);
    if (call->asked.has_goal_list) write_number(out, "goal_index", (double)trajectory->goal_index);
    print_correction(out, "start_moved", "start_turned", trajectory->start);
    print_correction(out, "goal_moved", "goal_turned",
                     trajectory->legs[trajectory->leg_count - 1].end);
    print_effort(out, call, report);
    if (call->asked.order && !print_order(out, call, trip, trajectory)) return CALL_REFUSED;
    print_warnings(out, &call->asked.warnings);
    return call_end_json(call);
}
