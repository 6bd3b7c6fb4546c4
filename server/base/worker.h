/* The inside of a pool, which its threads (pool.c) and its supervisor (supervise.c) share. */
#ifndef RVGD_WORKER_H
#define RVGD_WORKER_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/base/pool.h"

typedef enum {
    WORKER_IDLE,
    WORKER_FOREGROUND,
    WORKER_OVERFLOW, /* it has left its place to a waiting task, but is not known to be long */
    WORKER_BACKGROUND,
    WORKER_ENDED,
} worker_state;

typedef struct {
    pool *owner;
    pthread_t thread;
    rvg_workspace *workspace;
    pthread_cond_t wake;
    list link;  /* in the owner's threads */
    list sleep; /* in the owner's sleepers, or alone */
    worker_state state;

    /* Of the running task. */
    rvg_cancel cancel;
    _Atomic pool_order order;
    atomic_bool is_long, is_waiting;
    atomic_bool proved_long;     /* whether or not the background had a place for it */
    bool may_be_put_back;        /* this and the next are its own thread's */
    double jammed_cpu_ms;        /* when it first found the pool jammed; 0 before */
    double seen_ms, seen_cpu_ms; /* when the supervisor first saw it; 0 before */
    double used_cpu_ms;          /* since then, until it is known to be long */
    double granted_ms, turn_ms;  /* the sum of its turns, and when it last had one */
} worker;

struct pool {
    pthread_mutex_t lock; /* of all below, and of the workers' members that are not atomic */
    const char *name;
    int niceness;
    size_t workers;

    list queue, deferred;
    pool_load load;
    unsigned crowded_turns; /* tasks started from a crowded queue */
    bool is_crowded;        /* when the supervisor last looked */
    atomic_bool is_jammed;  /* the queue is crowded, and the overflow has no place */
    double retried_ms;      /* when a task that was put back last started again */

    list threads;
    list sleepers; /* the last to sleep is woken first, because its caches are warm */
    size_t thread_count, foreground, overflow;
    double turn_ms; /* when the background's turns were last handed out */
    bool ending;
};

/* The caller of each holds the lock. */
void pool_move_worker(worker *moved, worker_state state);
size_t pool_threads_needed(const pool *threads);
bool pool_add_thread(pool *threads);
void pool_wake_one(pool *threads);
void pool_join_ended(pool *threads);
bool pool_has_background_place(const pool *threads);
bool pool_is_crowded(const pool *threads);

#endif
