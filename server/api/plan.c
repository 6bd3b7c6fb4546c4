/* POST /plan */
#include <stdlib.h>

#include "server/api/handlers.h"
#include "server/api/journey.h"
#include "server/api/picture.h"
#include "server/api/print.h"
#include "server/api/scene.h"

typedef struct {
    free_stop start, goal;
    const free_stop *via;
    int resolution; /* to try next; 0 when there is none */
    int searched;   /* the finest so far */
    rvg_status verdict;
    rvg_path best;
    rvg_timing timing;
} plan;

static void free_plan(void *state) {
    rvg_path_free(&((plan *)state)->best);
}

static call_outcome refuse_no_path(api_call *call, const plan *work) {
    if (work->verdict == RVG_CHECK_FAILED) return call_fail(call, work->verdict);
    (void)refuse(&call->why, PROBLEM_NO_PATH, "there is no path at resolution %d%s", work->searched,
                 work->verdict == RVG_UNREACHABLE
                     ? ", nor at any other: the way is closed to this robot"
                     : "; a higher max_resolution may find one through a tight spot");
    call->why.resolution = work->searched;
    return CALL_REFUSED;
}

static rvg_status print_order(buffer *out, vda5050_options *options, const rvg_path *path) {
    clock_gettime(CLOCK_REALTIME, &options->time);
    json_t *order;
    rvg_status status = vda5050_order(options, path, &order);
    if (status != RVG_OK) return status;
    char *text = json_dumps(order, JSON_COMPACT);
    json_decref(order);
    if (!text) return RVG_NO_MEMORY;
    write_verbatim(out, "order", text);
    free(text);
    return RVG_OK;
}

static call_outcome print_plan(api_call *call, const plan *work) {
    static const char *const origins[] = {
        [GRAPH_FROM_MEMORY] = "memory", [GRAPH_FROM_STORE] = "store", [GRAPH_BUILT] = "built"};
    const rvg_path *path = &work->best;
    rvg_travel travel = rvg_measure(path->poses, path->count);
    buffer *out = call_begin_json(call, 200);
    write_array(out, "path");
    for (size_t i = 0; i < path->count; i++) print_pose(out, NULL, path->poses[i]);
    write_array_end(out);
    print_travel(out, travel);
    write_number(out, "cost", journey_cost(&call->asked.options, travel));
    if (work->start.moved > 0) write_number(out, "start_moved", work->start.moved);
    if (work->goal.moved > 0) write_number(out, "goal_moved", work->goal.moved);
    write_number(out, "resolution", work->searched);
    write_text(out, "revision", call->env->revision.text);
    write_text(out, "graph", origins[call->origin]);
    write_object(out, "timing");
    write_ms(out, "queue_ms", call->queue_ms);
    write_ms(out, "graph_ms", call->graph_ms);
    write_ms(out, "search_ms", work->timing.search_ms);
    write_ms(out, "refine_ms", work->timing.refine_ms);
    write_object_end(out);
    rvg_status status = call->asked.order ? print_order(out, call->asked.order, path) : RVG_OK;
    return status == RVG_OK ? call_end_json(call) : call_fail(call, status);
}

static call_outcome answer(api_call *call, plan *work) {
    double max_step = call->asked.options.max_step;
    rvg_status status = max_step > 0 ? rvg_path_subdivide(&work->best, call->model, max_step,
                                                          call->api->allowed->max_path_poses)
                                     : RVG_OK;
    if (status != RVG_OK) return journey_fail(call, status);
    return picture_is_wanted(call) ? picture_answer(call, work->best) : print_plan(call, work);
}

/* Plans the whole way on the call's graph, and keeps the path if it is the best so far. */
static rvg_status search(api_call *call, plan *work) {
    rvg_query query = journey_query(call, work->start.at.pose);
    rvg_path path = {0};
    rvg_status status = journey_plan_legs(call, call->workspace, &query, work->via,
                                          call->asked.via.count, &path, &work->timing);
    if (status == RVG_OK)
        status =
            journey_plan_legs(call, call->workspace, &query, &work->goal, 1, &path, &work->timing);
    rvg_path *best = &work->best;
    if (status == RVG_OK &&
        (!best->count ||
         journey_is_cheaper(&call->asked.options, rvg_measure(path.poses, path.count),
                            rvg_measure(best->poses, best->count)))) {
        rvg_path_free(best);
        *best = path;
    } else {
        rvg_path_free(&path);
    }
    return status;
}

/* Climbs the resolutions. Once there is a path, it is the answer whatever stops the climb. */
static call_outcome climb(api_call *call) {
    plan *work = call->state;
    const plan_options *options = &call->asked.options;
    while (work->resolution) {
        call_outcome outcome;
        if (!scene_await_graph(call, work->resolution, &outcome))
            return outcome == CALL_REFUSED && work->best.count ? answer(call, work) : outcome;
        work->verdict = search(call, work);
        cache_return(call->api->graphs, &call->ticket);
        if (!journey_is_verdict(call, work->verdict)) {
            if (work->best.count) break;
            return journey_fail(call, work->verdict);
        }
        work->searched = work->resolution;
        if (!journey_wants_finer(options, work->verdict)) break;
        work->resolution = journey_next_resolution(options, work->resolution);
    }
    return work->best.count ? answer(call, work) : refuse_no_path(call, work);
}

call_outcome handle_plan(api_call *call) {
    if (!scene_read(call, REQUEST_PLAN)) return CALL_REFUSED;
    const request *asked = &call->asked;
    plan *work = call_allocate(call, 1, sizeof *work);
    if (!work || !journey_settle(call, STOP_START, asked->starts.items, -1, &work->start) ||
        !journey_settle(call, STOP_GOAL, asked->goals.items, -1, &work->goal))
        return CALL_REFUSED;
    work->via = journey_settle_via(call);
    if (!work->via) return CALL_REFUSED;

    work->resolution = asked->options.resolution;
    call->state = work;
    call->free_state = free_plan;
    call->step = climb;
    return climb(call);
}
