/* The graphs in memory, and those on their way there. Each is made once, however many requests want
 * it; the least recently used goes when room is short, and never one that a ticket holds. Any
 * thread may call. */
#ifndef RVGD_CACHE_H
#define RVGD_CACHE_H

#include "core/rvg.h"
#include "server/base/arena.h"
#include "server/base/geometry.h"
#include "server/base/limits.h"
#include "server/base/list.h"
#include "server/base/problem.h"
#include "server/graphs/store.h"

typedef struct graph_cache graph_cache;

/* The first three tell graphs apart; the rest is needed to make one. */
typedef struct {
    digest shape; /* of the map and the footprint */
    double clearance;
    int resolution;
    rvg_map *map;
    rvg_robot *robot;
    const char *environment_name, *robot_name; /* for the log */
    const floor_plan *floor;                   /* these two tell how long a build may take */
    rvg_ring footprint;
} graph_spec;

typedef enum { GRAPH_BUILDING, GRAPH_READY, GRAPH_FAILED } graph_state;

/* In the order of their cost. */
typedef enum { GRAPH_FROM_MEMORY, GRAPH_FROM_STORE, GRAPH_BUILT } graph_origin;

/* One request's hold on one graph. Starts zeroed but for the first two members. */
typedef struct graph_ticket {
    void (*wake)(struct graph_ticket *self); /* from any thread, and must not call the cache */
    rvg_cancel cancel;

    /* Set with GRAPH_READY, until the ticket is returned. Only the ticket that had a graph made
     * counts it as loaded or built. */
    const rvg_graph *graph;
    graph_origin origin;

    struct cache_entry *entry;
    bool ordered;
    list link;
} graph_ticket;

/* Keeps both pointers. NULL on failure. */
graph_cache *cache_create(graph_store *store, const limits *allowed, int build_threads);

/* Cancels the builds, and stores the graphs that wait for that. Every ticket must have been
 * returned. Accepts NULL. */
void cache_free(graph_cache *cache);

/* With GRAPH_BUILDING the ticket waits, and belongs to whoever it wakes, perhaps before this
 * returns. It is woken once, when the graph is made or fails or the wait is cancelled: call again
 * then. With GRAPH_FAILED, *why is set. */
graph_state cache_acquire(graph_cache *cache, const graph_spec *spec, graph_ticket *ticket,
                          problem *why);

/* Ends the hold, if there is one; the ticket can then be used again. */
void cache_return(graph_cache *cache, graph_ticket *ticket);

/* Wakes the waiting tickets whose cancel says so. */
void cache_wake_cancelled(graph_cache *cache);

typedef struct {
    double clearance;
    int resolution;
    graph_state state;
    double progress, build_ms;
    rvg_graph_info info; /* when ready */
    problem fault;       /* when failed */
} graph_report;

/* Has a graph made, with nobody waiting. */
bool cache_order(graph_cache *cache, const graph_spec *spec, graph_report *report, problem *why);

/* The same, but never refused for a long queue. */
bool cache_prebuild(graph_cache *cache, const graph_spec *spec, bool for_start_up, problem *why);

/* Calls visit, which must not call the cache, with a sentence for each of the first few. */
void cache_each_failed_prebuild(graph_cache *cache, void (*visit)(void *context, const char *text),
                                void *context);

/* The graphs of one shape, by resolution and then clearance. NULL without memory. */
graph_report *cache_report(graph_cache *cache, digest shape, arena *memory, size_t *count);

/* The robot of a graph that the cache has, which the caller releases; or NULL. */
rvg_robot *cache_robot(graph_cache *cache, digest shape, double clearance);

/* Says that an edit has turned one shape into another, whose graphs can be built from the first's.
 */
void cache_note_replacement(graph_cache *cache, digest before, digest after);

/* Drops, or stops making, every graph that no ticket holds and whose shape is not wanted. One that
 * was replaced stays until its successor is built, and then leaves the store too. */
typedef bool shape_filter(void *context, digest shape);
void cache_prune(graph_cache *cache, shape_filter *wanted, void *context);

/* Evicts every graph that no request has used lately. */
void cache_evict_cold(graph_cache *cache);

/* Call often, on the thread that created the cache. */
void cache_supervise(graph_cache *cache);

typedef struct {
    size_t graphs, bytes, overdrawn_bytes, pending_writes;
    size_t building, building_for_start_up, running_builds, waiting_tickets;
    size_t hits, misses, loads, builds, failed_builds, dropped_builds, failed_prebuilds, evictions;
    double build_ms;
} cache_statistics;

cache_statistics cache_measure(graph_cache *cache);

#endif
