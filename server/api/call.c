#include "server/api/call.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/api/deadline.h"
#include "server/base/clock.h"
#include "server/base/writer.h"

enum {
    SIZE_HINT_BYTES = 512, /* bodies that differ by less count as equally small */
    /* A call that waits for a file pauses this many times as long as its last attempt took. */
    RETRY_FACTOR = 10,
    LONGEST_RETRY_MS = 200,
};

static bool must_end(const api_call *call) {
    return call->http->abandoned || call->api->phase == SERVICE_ABORTING ||
           clock_ms() >= call->deadline_ms;
}

bool call_is_cancelled(const api_call *call) {
    while (!must_end(call) && !call->http->displaced) {
        pool_order order = pool_poll();
        if (order == POOL_GO_ON) return false;
        if (order == POOL_GIVE_WAY) call->http->displaced = true;
    }
    return true;
}

static bool cancel_requested(void *call) {
    return call_is_cancelled(call);
}

rvg_cancel call_cancel(api_call *call) {
    return (rvg_cancel){cancel_requested, call};
}

call_outcome call_fail(api_call *call, rvg_status status) {
    problem *why = &call->why;
    if (status == RVG_NO_MEMORY)
        (void)refuse_no_memory(why);
    else if (status != RVG_CANCELLED)
        (void)refuse(why,
                     status == RVG_BAD_ARGUMENT ? PROBLEM_INVALID_REQUEST : PROBLEM_INTERNAL_ERROR,
                     "%s", rvg_status_text(status));
    else if (call->api->phase == SERVICE_ABORTING)
        (void)refuse(why, PROBLEM_SHUTTING_DOWN,
                     "the daemon had to stop before the request was done");
    else if (call->http->abandoned)
        (void)refuse(why, PROBLEM_TIMEOUT, "the client closed its connection before the answer");
    else
        (void)refuse(why, PROBLEM_TIMEOUT, "there was no answer within timeout_ms (%.6g)%s",
                     call->deadline_ms - call->http->arrived_ms,
                     call->ticket.entry && !call->ticket.graph
                         ? "; the graph is still being built, so ask again"
                         : "");
    return CALL_REFUSED;
}

void *call_allocate(api_call *call, size_t count, size_t size) {
    void *items = arena_array(&call->asked.memory, count, size);
    if (!items) call_fail(call, RVG_NO_MEMORY);
    return items;
}

buffer *call_begin_json(api_call *call, int status) {
    buffer *out = http_respond(call->http, status, "application/json");
    write_object(out, NULL);
    return out;
}

call_outcome call_end_json(api_call *call) {
    write_object_end(&call->http->response.body);
    buffer_text(&call->http->response.body, "\n");
    return CALL_ANSWERED;
}

static void release(api_call *call) {
    if (call->free_state) call->free_state(call->state);
    cache_return(call->api->graphs, &call->ticket);
    rvg_robot_release(call->model);
    environment_release(call->env);
    request_free(&call->asked);
}

void call_run_here(service *api, http_exchange *http, call_step *step) {
    api_call call = {.api = api, .http = http};
    if (step(&call) == CALL_REFUSED) http_respond_problem(http, &call.why);
    release(&call);
}

static void answer(api_call *call, call_outcome outcome) {
    http_exchange *http = call->http;
    if (outcome == CALL_REFUSED) http_respond_problem(http, &call->why);
    release(call);
    free(call);
    http_server_answer(http);
}

/* ---- Running ---- */

static void take_turn(task *turn, rvg_workspace *workspace);

static void wake(graph_ticket *ticket) {
    call_resume(OWNER(ticket, api_call, ticket));
}

static void prepare(api_call *call, service *api, http_exchange *http, pool *threads,
                    call_step *first_step, double deadline_ms) {
    *call = (api_call){.api = api,
                       .http = http,
                       .name = http->subject,
                       .deadline_ms = deadline_ms,
                       .step = first_step,
                       .first_step = first_step,
                       .threads = threads,
                       .turn = {.run = take_turn,
                                .cancel = call_cancel(call),
                                .size_hint = (unsigned)(http->body.size / SIZE_HINT_BYTES)},
                       .ticket = {.wake = wake, .cancel = call_cancel(call)}};
}

/* Drops all that the call has done, and queues it as new. */
static void start_again(api_call *call, bool gave_way, double due_ms) {
    bool is_long = gave_way && (call->turn.was_put_back || pool_task_proved_long());
    release(call);
    http_clear_response(call->http);
    call->http->displaced = false;
    prepare(call, call->api, call->http, call->threads, call->first_step, call->deadline_ms);
    call->turn.is_long = is_long;
    call->turn.was_put_back = gave_way;
    call->turn.due_ms = due_ms;
    call_resume(call);
}

/* A displaced plan may answer with the best path so far, which is not its answer. But a change that
 * has answered is made. */
static bool was_cut_short(const api_call *call, call_outcome outcome) {
    const char *method = call->http->method;
    bool is_change = strcmp(method, "PUT") == 0 || strcmp(method, "DELETE") == 0;
    return call->http->displaced && (outcome == CALL_REFUSED || !is_change);
}

/* Answers the call, or has it run again. */
static void conclude(api_call *call, call_outcome outcome, double attempt_ms) {
    service *api = call->api;
    if (outcome == CALL_REFUSED && call->why.lacks_disk)
        call->why.may_pass = store_give_way(api->store, api->settings->environments);
    bool gave_way = was_cut_short(call, outcome);
    if (!gave_way && !(outcome == CALL_REFUSED && call->why.may_pass)) {
        answer(call, outcome);
    } else if (must_end(call)) {
        answer(call, outcome == CALL_REFUSED ? call_fail(call, RVG_CANCELLED) : outcome);
    } else if (pool_measure(call->threads).deferred >= api->allowed->queue) {
        service_refuse_full_queue(api, &call->why);
        answer(call, CALL_REFUSED);
    } else {
        double pause_ms = fmin(RETRY_FACTOR * attempt_ms, LONGEST_RETRY_MS);
        start_again(call, gave_way, gave_way ? 0 : clock_ms() + 1 + pause_ms);
    }
}

static void take_turn(task *turn, rvg_workspace *workspace) {
    api_call *call = OWNER(turn, api_call, turn);
    double began_ms = clock_ms();
    if (!call->begun) call->queue_ms = began_ms - call->http->arrived_ms;
    call->begun = true;
    call->workspace = workspace;
    call_outcome outcome = call->step(call);
    if (outcome != CALL_WAITING) conclude(call, outcome, clock_ms() - began_ms);
}

void call_resume(api_call *call) {
    pool_submit(call->threads, &call->turn);
}

bool call_start(service *api, http_exchange *http, pool *threads, call_step *step) {
    api_call *call = malloc(sizeof *call);
    if (!call) return false;
    prepare(call, api, http, threads, step, deadline_guess(api->envs, http));
    call_resume(call);
    return true;
}

static bool has_expired_unread(task *turn) {
    if (turn->run != take_turn) return false;
    const api_call *call = OWNER(turn, api_call, turn);
    return !call->begun && must_end(call);
}

void call_expire_queued(pool *threads) {
    list expired;
    list_init(&expired);
    pool_withdraw(threads, has_expired_unread, &expired);
    LIST_EACH(link, &expired) {
        api_call *call = OWNER(link, api_call, turn.link);
        answer(call, call_fail(call, RVG_CANCELLED));
    }
}
