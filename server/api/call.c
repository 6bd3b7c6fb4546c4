#include "server/api/call.h"

#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/writer.h"

enum { LONGEST_PEEK = 1 << 16 };

bool call_is_cancelled(const api_call *call) {
    return call->http->abandoned || call->api->phase == SERVICE_ABORTING ||
           clock_ms() >= call->deadline_ms;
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

static void conclude(api_call *call, call_outcome outcome) {
    if (outcome == CALL_REFUSED) http_respond_problem(call->http, &call->why);
    if (call->free_state) call->free_state(call->state);
    cache_return(call->api->graphs, &call->ticket);
    rvg_robot_release(call->model);
    environment_release(call->env);
    request_free(&call->asked);
}

void call_run_here(service *api, http_exchange *http, call_step *step) {
    api_call call = {.api = api, .http = http};
    conclude(&call, step(&call));
}

static void finish(api_call *call, call_outcome outcome) {
    http_exchange *http = call->http;
    conclude(call, outcome);
    free(call);
    http_server_answer(http);
}

static void take_turn(task *turn, rvg_workspace *workspace) {
    api_call *call = OWNER(turn, api_call, turn);
    if (!call->begun) call->queue_ms = clock_ms() - call->http->arrived_ms;
    call->begun = true;
    call->workspace = workspace;
    call_outcome outcome = call->step(call);
    if (outcome != CALL_WAITING) finish(call, outcome);
}

void call_resume(api_call *call) {
    pool_submit(call->threads, &call->turn);
}

static void wake(graph_ticket *ticket) {
    call_resume(OWNER(ticket, api_call, ticket));
}

bool call_start(service *api, http_exchange *http, pool *threads, call_step *step) {
    api_call *call = malloc(sizeof *call);
    if (!call) return false;
    *call = (api_call){.api = api,
                       .http = http,
                       .name = http->subject,
                       .deadline_ms = http->arrived_ms + STANDARD_TIMEOUT_MS,
                       .step = step,
                       .threads = threads,
                       .turn.run = take_turn,
                       .ticket = {.wake = wake, .cancel = call_cancel(call)}};
    call_resume(call);
    return true;
}

static bool has_expired_unread(task *turn) {
    if (turn->run != take_turn) return false;
    api_call *call = OWNER(turn, api_call, turn);
    if (call->begun) return false;
    const buffer *body = &call->http->body;
    /* A PUT's timeout_ms is one of a robot's defaults. */
    if (!call->peeked && body->size <= LONGEST_PEEK && !call->name[0]) {
        double ms = request_peek_timeout(body->data, body->size);
        if (ms > 0) call->deadline_ms = call->http->arrived_ms + ms;
    }
    call->peeked = true;
    return call_is_cancelled(call);
}

void call_expire_queued(pool *threads) {
    list expired;
    list_init(&expired);
    pool_withdraw(threads, has_expired_unread, &expired);
    LIST_EACH(link, &expired) {
        api_call *call = OWNER(link, api_call, turn.link);
        finish(call, call_fail(call, RVG_CANCELLED));
    }
}
