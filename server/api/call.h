/* A request in a handler's hands. A handler is a chain of steps: one that must wait gives up its
 * thread, and the call goes on later with the step that it then has. A call may also be dropped and
 * started again from its first step: when it must give way to others, or a file is not yet read. */
#ifndef RVGD_CALL_H
#define RVGD_CALL_H

#include "server/api/service.h"
#include "server/input/request.h"

typedef enum {
    CALL_ANSWERED, /* the response is written */
    CALL_REFUSED,  /* why is set */
    CALL_WAITING,  /* another thread has the call now: do not touch it */
} call_outcome;

typedef struct api_call api_call;
typedef call_outcome call_step(api_call *call);

struct api_call {
    service *api;
    http_exchange *http;
    const char *name; /* of the environment */
    problem why;
    double deadline_ms; /* on clock_ms */
    double queue_ms;

    call_step *step, *first_step;
    pool *threads;
    task turn;
    rvg_workspace *workspace; /* of the thread that runs the step */
    bool begun;

    /* Filled in by scene.h, and released when the call ends. */
    request asked;
    environment *env;
    const environment_robot *robot;
    rvg_robot *model; /* at the request's clearance */
    rvg_scene scene;
    graph_ticket ticket;
    graph_origin origin; /* the costliest so far */
    double graph_ms, waiting_since_ms;

    /* The handler's own. */
    void *state;
    void (*free_state)(void *state);
};

/* Runs a step that cannot wait on the caller's thread, and leaves a response. */
void call_run_here(service *api, http_exchange *http, call_step *step);

/* Queues a call, which will send its own response. False without memory. */
bool call_start(service *api, http_exchange *http, pool *threads, call_step *step);

/* Queues a waiting call again. */
void call_resume(api_call *call);

/* Answers the calls that were cancelled before any thread took them. */
void call_expire_queued(pool *threads);

/* Asks to stop when the time is up, the client has left, the daemon must end, or the call must give
 * way. This is also where a long call pauses, so hold no lock while asking. */
rvg_cancel call_cancel(api_call *call);
bool call_is_cancelled(const api_call *call);

/* Refuses the call for a status of the core that says nothing about the request. */
call_outcome call_fail(api_call *call, rvg_status status);

/* Zeroed memory that lasts as long as the call. NULL after setting why. */
void *call_allocate(api_call *call, size_t count, size_t size);

/* Begins the response's JSON object; call_end_json closes it. */
buffer *call_begin_json(api_call *call, int status);
call_outcome call_end_json(api_call *call);

#endif
