/* Makes graphs, on threads of its own: from the store if they are there, or else by building them.
 * Loads have their own threads, so they never wait behind a build; a small build that a request
 * waits for runs there too. */
#ifndef RVGD_FACTORY_H
#define RVGD_FACTORY_H

#include "server/base/pool.h"
#include "server/graphs/build_queue.h"
#include "server/graphs/store.h"

typedef struct graph_factory graph_factory;

/* Starts zeroed but for the first group. */
typedef struct {
    digest key;
    rvg_map *map;
    rvg_robot *robot;
    int resolution;
    build_place place; /* its effort, and at any time, awaited and cancelled */

    _Atomic double progress;

    /* The result. The graph's bytes stay reserved. */
    rvg_status status;
    rvg_graph *graph;
    double build_ms;
    bool loaded, rebuilt; /* from the store, or from the graph before an edit */

    graph_factory *factory;
    task step;
    atomic_bool crowded;
    bool is_urgent; /* it is small, and built at once for a request that waits */
} graph_job;

typedef enum {
    ROOM_GRANTED,
    ROOM_REFUSED,
    ROOM_CROWDED, /* refused, but other jobs hold room that they may give back */
} room_answer;

/* Called on the factory's threads. */
typedef struct {
    /* Negative bytes are given back. Room that is_final is for a graph known to exist. */
    room_answer (*reserve)(void *context, graph_job *job, ptrdiff_t bytes, bool is_final);
    /* The job's graph for the map before an edit, which the factory releases; or NULL. */
    rvg_graph *(*find_previous)(void *context, graph_job *job);
    void (*before_evicting)(void *context);
    void (*finished)(void *context, graph_job *job);
    void *context;
} factory_client;

/* NULL on failure. */
graph_factory *factory_create(graph_store *store, int build_threads, factory_client client);
void factory_submit(graph_factory *factory, graph_job *job);

/* Acts on the jobs that have become awaited, forgotten or cancelled. */
void factory_reschedule(graph_factory *factory);

/* As pool_supervise, and reschedules. */
void factory_supervise(graph_factory *factory);

/* Jobs that a builder has taken. */
size_t factory_running_builds(graph_factory *factory);

/* Waits for every job, so cancel them first. Accepts NULL. */
void factory_free(graph_factory *factory);

#endif
