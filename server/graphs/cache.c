#include "server/graphs/cache.h"

#include <pthread.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/writer.h"
#include "server/graphs/shelf.h"

enum {
    MOST_BUILDING = 64,
    FAILURE_STANDS_MS = 5000, /* so that a client which retries does not build all day in vain */
};

struct graph_cache {
    graph_store *store;
    const limits *allowed;
    graph_factory *factory;
    pthread_mutex_t lock; /* of all below, the entries and the tickets */
    shelf stock;
    list removed;
    cache_statistics counts;
};

static void lock(graph_cache *cache) {
    pthread_mutex_lock(&cache->lock);
}

/* Also destroys the entries that were removed under the lock. */
static void unlock(graph_cache *cache) {
    list removed;
    list_init(&removed);
    LIST_EACH(link, &cache->removed) {
        list_remove(link);
        list_append(&removed, link);
    }
    pthread_mutex_unlock(&cache->lock);
    shelf_destroy(&removed);
}

static void explain_failure(const graph_cache *cache, const graph_job *job, problem *why) {
    if (job->status == RVG_OVER_BUDGET)
        (void)refuse_limit(
            why, "--memory-mb", "",
            "the graph at resolution %d does not fit in --memory-mb (%zu) beside those "
            "in use; ask for a lower resolution, or raise the limit",
            job->resolution, cache->allowed->memory_mb);
    else if (job->status == RVG_NO_MEMORY)
        (void)refuse(why, PROBLEM_OVERLOADED,
                     "the system ran out of memory for the graph at resolution %d, before "
                     "--memory-mb (%zu) was reached",
                     job->resolution, cache->allowed->memory_mb);
    else
        (void)refuse(why, PROBLEM_INTERNAL_ERROR, "the graph could not be built: %s",
                     rvg_status_text(job->status));
}

/* ---- What the factory asks ---- */

static room_answer reserve(void *context, graph_job *job, ptrdiff_t bytes) {
    graph_cache *cache = context;
    lock(cache);
    room_answer answer =
        shelf_reserve(&cache->stock, OWNER(job, cache_entry, job), bytes, &cache->removed);
    unlock(cache);
    return answer;
}

/* Requests never write to the store, so it hears of their uses here, before it evicts. */
static void note_uses(void *context) {
    graph_cache *cache = context;
    lock(cache);
    graph_use *uses = malloc((cache->stock.count + 1) * sizeof *uses);
    size_t count = 0;
    LIST_EACH(link, &cache->stock.entries) {
        cache_entry *entry = OWNER(link, cache_entry, link);
        if (!uses || entry->state == GRAPH_FAILED) continue;
        bool held = entry->tickets > 0;
        if (held) entry->used_ms = clock_wall_ms();
        if (held || entry->used_ms != entry->noted_ms)
            uses[count++] = (graph_use){entry->job.key, entry->used_ms, held};
        entry->noted_ms = entry->used_ms;
    }
    unlock(cache);
    store_note_uses(cache->store, uses, count);
    free(uses);
}

static void log_result(const cache_entry *entry) {
    const graph_job *job = &entry->job;
    buffer line = {0};
    log_begin(&line, job->graph ? LOG_INFO : LOG_WARNING,
              job->loaded  ? "graph_loaded"
              : job->graph ? "graph_built"
                           : "graph_failed");
    write_text(&line, "graph", entry->label);
    write_number(&line, "resolution", job->resolution);
    write_number(&line, "clearance", entry->clearance);
    write_ms(&line, "build_ms", job->build_ms);
    if (job->graph)
        write_number(&line, "bytes", (double)rvg_graph_describe(job->graph).bytes);
    else
        write_text(&line, "message", rvg_status_text(job->status));
    log_end(&line);
}

static void wake(graph_cache *cache, graph_ticket *ticket) {
    list_remove(&ticket->link);
    cache->counts.waiting_tickets--;
    ticket->wake(ticket);
}

static void finished(void *context, graph_job *job) {
    graph_cache *cache = context;
    cache_entry *entry = OWNER(job, cache_entry, job);
    if (job->status != RVG_CANCELLED) log_result(entry);

    lock(cache);
    cache_statistics *counts = &cache->counts;
    counts->building--;
    counts->building_for_start_up -= entry->for_start_up;
    if (job->loaded)
        counts->loads++;
    else if (job->graph)
        counts->builds++;
    else
        counts->failed_builds += job->status != RVG_CANCELLED;
    if (!job->loaded) counts->build_ms += job->build_ms;

    entry->state = job->graph ? GRAPH_READY : GRAPH_FAILED;
    cache->stock.ready += entry->state == GRAPH_READY;
    shelf_touch(&cache->stock, entry);
    LIST_EACH(link, &entry->waiting) wake(cache, OWNER(link, graph_ticket, link));
    if (job->cancelled) shelf_remove(&cache->stock, entry, &cache->removed);
    unlock(cache);
}

/* ---- Requests ---- */

/* The entry for spec, unless it is a failure that no longer stands. */
static cache_entry *find(graph_cache *cache, const graph_spec *spec) {
    cache_entry *entry = shelf_find(&cache->stock, spec);
    if (!entry || entry->state != GRAPH_FAILED || entry->tickets ||
        clock_wall_ms() - entry->used_ms < FAILURE_STANDS_MS)
        return entry;
    shelf_remove(&cache->stock, entry, &cache->removed);
    return NULL;
}

static cache_entry *start(graph_cache *cache, const graph_spec *spec, bool for_start_up,
                          problem *why) {
    if (!for_start_up &&
        cache->counts.building - cache->counts.building_for_start_up >= MOST_BUILDING) {
        (void)refuse(why, PROBLEM_OVERLOADED,
                     "%d graphs are waiting to be built; try again shortly", MOST_BUILDING);
        return NULL;
    }
    cache_entry *entry = shelf_add(&cache->stock, spec, &cache->removed);
    if (!entry) {
        (void)refuse_no_memory(why);
        return NULL;
    }
    entry->for_start_up = for_start_up;
    cache->counts.building++;
    cache->counts.building_for_start_up += for_start_up;
    factory_submit(cache->factory, &entry->job);
    return entry;
}

static bool take_hold(graph_cache *cache, const graph_spec *spec, graph_ticket *ticket,
                      problem *why) {
    cache_entry *entry = find(cache, spec);
    if (entry && entry->state == GRAPH_READY)
        cache->counts.hits++;
    else
        cache->counts.misses++;
    if ((!entry || entry->state == GRAPH_BUILDING) &&
        cache->counts.waiting_tickets >= cache->allowed->queue) {
        problem_set(
            why, PROBLEM_OVERLOADED, "", "--queue",
            "as many requests as --queue allows (%zu) are waiting for graphs; try again shortly",
            cache->allowed->queue);
        return false;
    }
    ticket->ordered = !entry;
    ticket->entry = entry ? entry : start(cache, spec, false, why);
    if (ticket->entry) ticket->entry->tickets++;
    return ticket->entry != NULL;
}

graph_state cache_acquire(graph_cache *cache, const graph_spec *spec, graph_ticket *ticket,
                          problem *why) {
    lock(cache);
    graph_state state = GRAPH_FAILED;
    if (ticket->entry || take_hold(cache, spec, ticket, why)) {
        cache_entry *entry = ticket->entry;
        state = entry->state;
        if (state == GRAPH_BUILDING) {
            list_append(&entry->waiting, &ticket->link);
            cache->counts.waiting_tickets++;
        } else if (state == GRAPH_READY) {
            shelf_touch(&cache->stock, entry);
            ticket->graph = entry->job.graph;
            ticket->origin = !ticket->ordered    ? GRAPH_FROM_MEMORY
                             : entry->job.loaded ? GRAPH_FROM_STORE
                                                 : GRAPH_BUILT;
        } else {
            explain_failure(cache, &entry->job, why);
        }
    }
    unlock(cache);
    return state;
}

void cache_return(graph_cache *cache, graph_ticket *ticket) {
    if (!ticket->entry) return;
    lock(cache);
    ticket->entry->tickets--;
    unlock(cache);
    ticket->entry = NULL;
    ticket->graph = NULL;
}

void cache_wake_cancelled(graph_cache *cache) {
    lock(cache);
    LIST_EACH(link, &cache->stock.entries) {
        if (cache->counts.waiting_tickets == 0) break;
        LIST_EACH(waiter, &OWNER(link, cache_entry, link)->waiting) {
            graph_ticket *ticket = OWNER(waiter, graph_ticket, link);
            if (ticket->cancel.requested(ticket->cancel.context)) wake(cache, ticket);
        }
    }
    unlock(cache);
}

rvg_robot *cache_robot(graph_cache *cache, digest shape, double clearance) {
    rvg_robot *robot = NULL;
    lock(cache);
    const list *entries = &cache->stock.entries;
    for (list *link = entries->previous; !robot && link != entries; link = link->previous) {
        cache_entry *entry = OWNER(link, cache_entry, link);
        if (digest_equal(entry->shape, shape) && entry->clearance == clearance)
            robot = rvg_robot_retain(entry->job.robot);
    }
    unlock(cache);
    return robot;
}

/* ---- Orders and reports ---- */

static void describe(const graph_cache *cache, const cache_entry *entry, graph_report *report) {
    const graph_job *job = &entry->job;
    *report = (graph_report){.clearance = entry->clearance,
                             .resolution = job->resolution,
                             .state = entry->state,
                             .progress = job->progress};
    if (entry->state == GRAPH_FAILED) explain_failure(cache, job, &report->fault);
    if (entry->state != GRAPH_READY) return;
    report->progress = 1;
    report->build_ms = job->build_ms;
    report->info = rvg_graph_describe(job->graph);
}

bool cache_order(graph_cache *cache, const graph_spec *spec, bool for_start_up,
                 graph_report *report, problem *why) {
    lock(cache);
    cache_entry *entry = find(cache, spec);
    if (!entry) entry = start(cache, spec, for_start_up, why);
    if (entry) describe(cache, entry, report);
    if (entry && entry->state == GRAPH_READY) shelf_touch(&cache->stock, entry);
    unlock(cache);
    if (entry && report->state == GRAPH_FAILED) *why = report->fault;
    return entry && report->state != GRAPH_FAILED;
}

static int compare_reports(const void *first, const void *second) {
    const graph_report *a = first, *b = second;
    if (a->resolution != b->resolution) return a->resolution - b->resolution;
    return (a->clearance > b->clearance) - (a->clearance < b->clearance);
}

graph_report *cache_report(graph_cache *cache, digest shape, arena *memory, size_t *count) {
    size_t room = 0;
    *count = 0;
    lock(cache);
    LIST_EACH(link, &cache->stock.entries) {
        room += digest_equal(OWNER(link, cache_entry, link)->shape, shape);
    }
    graph_report *reports = arena_array(memory, room, sizeof *reports);
    LIST_EACH(link, &cache->stock.entries) {
        const cache_entry *entry = OWNER(link, cache_entry, link);
        if (reports && digest_equal(entry->shape, shape) && !entry->job.cancelled)
            describe(cache, entry, &reports[(*count)++]);
    }
    unlock(cache);
    if (reports) qsort(reports, *count, sizeof *reports, compare_reports);
    return reports;
}

cache_statistics cache_measure(graph_cache *cache) {
    lock(cache);
    cache_statistics counts = cache->counts;
    counts.bytes = cache->stock.bytes;
    counts.evictions = cache->stock.evictions;
    counts.running_builds = factory_running_builds(cache->factory);
    counts.graphs = cache->stock.ready;
    unlock(cache);
    return counts;
}

/* ---- Beginning and end ---- */

void cache_prune(graph_cache *cache, bool (*wanted)(void *context, digest shape), void *context) {
    lock(cache);
    LIST_EACH(link, &cache->stock.entries) {
        cache_entry *entry = OWNER(link, cache_entry, link);
        if (entry->tickets || (wanted && wanted(context, entry->shape))) continue;
        if (entry->state == GRAPH_BUILDING)
            entry->job.cancelled = true;
        else
            shelf_remove(&cache->stock, entry, &cache->removed);
    }
    unlock(cache);
}

graph_cache *cache_create(graph_store *store, const limits *allowed, int build_threads) {
    graph_cache *cache = malloc(sizeof *cache);
    if (!cache) return NULL;
    *cache = (graph_cache){
        .store = store, .allowed = allowed, .stock.most_bytes = allowed->memory_mb * MEGABYTE};
    pthread_mutex_init(&cache->lock, NULL);
    list_init(&cache->stock.entries);
    list_init(&cache->removed);
    cache->factory =
        factory_create(store, build_threads, (factory_client){reserve, note_uses, finished, cache});
    if (cache->factory) return cache;
    free(cache);
    return NULL;
}

void cache_free(graph_cache *cache) {
    if (!cache) return;
    note_uses(cache);
    cache_prune(cache, NULL, NULL);
    factory_free(cache->factory);
    free(cache);
}
