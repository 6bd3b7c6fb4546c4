/* Makes graphs, on threads of its own: from the store if they are there, or else by building and
 * storing them. Loads have their own threads, so they never wait behind a build. */
#ifndef RVGD_FACTORY_H
#define RVGD_FACTORY_H

#include <stdatomic.h>

#include "server/base/pool.h"
#include "server/graphs/store.h"

typedef struct graph_factory graph_factory;

/* Starts zeroed but for the first group. */
typedef struct {
    digest key;
    rvg_map *map;
    rvg_robot *robot;
    int resolution;

    atomic_bool cancelled;
    _Atomic double progress;

    /* The result. The graph's bytes stay reserved. */
    rvg_status status;
    rvg_graph *graph;
    double build_ms;
    bool loaded;

    graph_factory *factory;
    task step;
    atomic_bool crowded;
} graph_job;

typedef enum {
    ROOM_GRANTED,
    ROOM_REFUSED,
    ROOM_CROWDED, /* refused, but other jobs hold room that they may give back */
} room_answer;

/* Called on the factory's threads. */
typedef struct {
    room_answer (*reserve)(void *context, graph_job *job, ptrdiff_t bytes); /* negative: returned */
    void (*before_evicting)(void *context); /* from memory or from the store */
    void (*finished)(void *context, graph_job *job);
    void *context;
} factory_client;

/* NULL on failure. */
graph_factory *factory_create(graph_store *store, int build_threads, factory_client client);
void factory_submit(graph_factory *factory, graph_job *job);

/* Jobs that a builder has taken. */
size_t factory_running_builds(graph_factory *factory);

/* Waits for every job, so cancel them first. Accepts NULL. */
void factory_free(graph_factory *factory);

#endif
