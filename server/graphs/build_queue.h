/* Decides which builds run. One build outranks another if a request waits for it and none for the
 * other, or if it is far smaller. A build starts once fewer than two run that it does not outrank,
 * so large and forgotten builds never stand in the way of a small or awaited one. Its owner holds a
 * lock around every call. */
#ifndef RVGD_BUILD_QUEUE_H
#define RVGD_BUILD_QUEUE_H

#include <stdatomic.h>

#include "server/base/list.h"

enum {
    MOST_RUNNING_BUILDS = 4,
    BUILDER_THREADS = MOST_RUNNING_BUILDS + 2, /* so that none waits for another to stop */
};

typedef struct {
    list link;
    double effort; /* the map's corners, times the footprint's, times the layers */
    atomic_bool awaited, cancelled;
    bool needs_all_memory; /* it failed for the memory that other builds held */

    /* Orders to a running build. */
    atomic_bool must_stop;  /* and then queue again */
    atomic_bool must_yield; /* most of its time */
} build_place;

typedef struct {
    list waiting, running; /* the oldest first */
    size_t running_count;
} build_queue;

void build_queue_init(build_queue *builds);

/* Queues a build, or with a running one, queues it again at the front. */
void build_queue_add(build_queue *builds, build_place *build);
void build_queue_return(build_queue *builds, build_place *build);
void build_queue_finish(build_queue *builds, build_place *build);

/* Takes a cancelled build out of the waiting ones. NULL if there is none. */
build_place *build_queue_take_cancelled(build_queue *builds);

/* The next build to start, which then counts as running. With none, this is NULL and has given the
 * running builds their orders. */
build_place *build_queue_start_next(build_queue *builds);

#endif
