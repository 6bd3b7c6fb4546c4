/* Threads that run tasks, such that long tasks cannot hold up short ones.
 *
 * A task starts in the foreground, which has one place for each of the pool's workers. One that
 * is not done within moments leaves its place to a waiting task and a new thread, and joins the
 * overflow. One that runs long moves to the background with its thread. The tasks of both take
 * turns, so that few threads run at once; they pause inside pool_poll.
 *
 * When the background is full, pool_poll tells a task that runs long to give way. Its owner then
 * starts it again as a long task, which waits for a place with no thread and no memory. When the
 * overflow is full and the queue crowded, a task must give way after a brief try, and its owner
 * puts it back in the queue. */
#ifndef RVGD_POOL_H
#define RVGD_POOL_H

#include "core/rvg.h"
#include "server/base/list.h"

/* Lies inside whatever it works on. Once run is called, the pool does not touch it again. */
typedef struct task {
    void (*run)(struct task *self, rvg_workspace *workspace); /* the thread's own workspace */
    /* Optional. A waiting task for which this is true runs next, so that it can end. A task without
     * one, that another task of the pool submits, is a part of that one and gets the same. */
    rvg_cancel cancel;
    bool is_long;       /* it starts in the background */
    bool was_put_back;  /* it has had its brief try */
    unsigned size_hint; /* in a crowded queue, lower ones may go first */
    double due_ms;      /* on clock_ms: it does not start sooner */

    double queued_ms;
    list link;
} task;

typedef struct pool pool;

/* For work that should yield to plans. It leaves a third of a contested core, so that a build also
 * ends in good time on a machine that other programs keep busy. */
enum { BACKGROUND_NICENESS = 3 };

/* The threads, and any that they start, run niceness lower than the caller. NULL on failure. */
pool *pool_create(const char *name, size_t workers, int niceness);
void pool_submit(pool *threads, task *work);

/* Moves tasks to the background, hands out its turns, and starts the tasks that are due. Call it
 * every few milliseconds, on the thread that created the pool. A pool that is never supervised is
 * a plain queue. */
void pool_supervise(pool *threads);

typedef enum {
    POOL_GO_ON,
    POOL_PAUSED, /* the call has waited a little for a turn, in vain: call again */
    POOL_GIVE_WAY,
} pool_order;

/* For the running task to call often. POOL_GO_ON on a thread of no pool. */
pool_order pool_poll(void);

/* For a running task that has given way: false if that was only after a brief try. */
bool pool_task_proved_long(void);

/* For the running task to say that it only waits for another, and so needs no place in the
 * foreground and no turn. It must still call pool_poll. */
void pool_set_waiting(bool is_waiting);

/* Moves to taken those waiting tasks that pick, which must be quick, is true for. */
void pool_withdraw(pool *threads, bool (*pick)(task *work), list *taken);

typedef struct {
    size_t queued;     /* tasks that wait for the foreground */
    size_t deferred;   /* tasks that wait for the background, or are not yet due */
    size_t background; /* tasks that have a place there */
} pool_load;

pool_load pool_measure(pool *threads);

/* Runs the tasks that are left in the queue, and ends the threads. Accepts NULL. */
void pool_free(pool *threads);

#endif
