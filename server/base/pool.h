/* Threads that run tasks in the order given. */
#ifndef RVGD_POOL_H
#define RVGD_POOL_H

#include "core/rvg.h"
#include "server/base/list.h"

/* Lies inside whatever it works on. Once run is called, the pool does not touch it again. */
typedef struct task {
    void (*run)(struct task *self, rvg_workspace *workspace); /* the thread's own workspace */
    list link;
} task;

typedef struct pool pool;

/* For work that should yield to plans. It leaves a third of a contested core, so that a build also
 * ends in good time on a machine that other programs keep busy. */
enum { BACKGROUND_NICENESS = 3 };

/* The threads, and any that they start, run niceness lower than the caller. NULL on failure. */
pool *pool_create(const char *name, size_t count, int niceness);
void pool_submit(pool *threads, task *work);

/* Moves to taken those waiting tasks that pick, which must be quick, is true for. */
void pool_withdraw(pool *threads, bool (*pick)(task *work), list *taken);

/* Tasks that no thread has taken. */
size_t pool_backlog(pool *threads);

/* Runs the tasks that are left, and ends the threads. Accepts NULL. */
void pool_free(pool *threads);

#endif
