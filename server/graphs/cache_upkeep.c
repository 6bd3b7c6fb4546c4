/* The cache's life, what the factory asks of it, and what becomes of a replaced map's graphs. */
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/writer.h"
#include "server/graphs/cache_state.h"

/* A replaced graph is kept this long for a request that needs its successor. */
enum { PREVIOUS_KEPT_MS = 60 * 60 * 1000 };

/* ---- What the factory asks ---- */

static room_answer reserve(void *context, graph_job *job, ptrdiff_t bytes, bool is_final) {
    graph_cache *cache = context;
    cache_lock(cache);
    room_answer answer =
        entries_reserve(&cache->entries, OWNER(job, cache_entry, job), bytes, is_final);
    cache_unlock(cache);
    return answer;
}

static rvg_graph *find_previous(void *context, graph_job *job) {
    graph_cache *cache = context;
    cache_lock(cache);
    cache_entry *old = entries_find_previous(&cache->entries, OWNER(job, cache_entry, job));
    rvg_graph *graph = old ? rvg_graph_retain(old->job.graph) : NULL;
    cache_unlock(cache);
    return graph;
}

/* Requests never write to the store, so it hears of their uses here, before it evicts. */
static void note_uses(void *context) {
    graph_cache *cache = context;
    cache_lock(cache);
    graph_use *uses = malloc((cache->entries.count + 1) * sizeof *uses);
    size_t count = 0;
    LIST_EACH(link, &cache->entries.all) {
        cache_entry *entry = entry_of(link);
        if (!uses || entry->state == GRAPH_FAILED) continue;
        bool held = entry->tickets > 0;
        if (held) entry->used_ms = clock_wall_ms();
        if (held || entry->used_ms != entry->noted_ms)
            uses[count++] = (graph_use){entry->job.key, entry->used_ms, held};
        entry->noted_ms = entry->used_ms;
    }
    cache_unlock(cache);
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
    if (job->rebuilt) write_bool(&line, "from_previous", true);
    if (job->graph)
        write_number(&line, "bytes", (double)rvg_graph_describe(job->graph).bytes);
    else
        write_text(&line, "message", rvg_status_text(job->status));
    log_end(&line);
}

static void count_result(cache_statistics *counts, const cache_entry *entry) {
    const graph_job *job = &entry->job;
    counts->building--;
    counts->building_for_start_up -= entry->for_start_up;
    if (job->loaded)
        counts->loads++;
    else if (job->graph)
        counts->builds++;
    else
        counts->failed_builds += job->status != RVG_CANCELLED;
    if (!job->loaded) counts->build_ms += job->build_ms;
}

static void finished(void *context, graph_job *job) {
    graph_cache *cache = context;
    cache_entry *entry = OWNER(job, cache_entry, job);
    if (job->status != RVG_CANCELLED) log_result(entry);

    cache_lock(cache);
    count_result(&cache->counts, entry);
    entry->state = job->graph ? GRAPH_READY : GRAPH_FAILED;
    cache->entries.ready += entry->state == GRAPH_READY;
    entries_touch(&cache->entries, entry);
    LIST_EACH(link, &entry->waiting) {
        cache_wake(cache, OWNER(link, graph_ticket, link));
    }
    if (job->loaded) saver_keep(cache->saver, job->key);
    if (job->graph && !job->loaded)
        saver_write(cache->saver, job->key, job->graph, job->build_ms, job->rebuilt);
    for (cache_entry *old; job->graph && (old = entries_find_previous(&cache->entries, entry));)
        old->has_successor = false;
    if (job->place.cancelled) entries_remove(&cache->entries, entry);
    cache_unlock(cache);
}

/* ---- Replaced maps ---- */

void cache_note_replacement(graph_cache *cache, digest before, digest after) {
    if (digest_equal(before, after)) return;
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        cache_entry *entry = entry_of(link);
        if (digest_equal(entry->shape, after)) { /* the edit was undone */
            entry->has_successor = false;
            entry->replaced_ms = 0;
        } else if (digest_equal(entry->shape, before) ||
                   (entry->has_successor && digest_equal(entry->successor, before))) {
            entry->has_successor = true;
            entry->successor = after;
            entry->replaced_ms = clock_ms();
        }
    }
    cache_unlock(cache);
}

static bool serves_successor(const cache_entry *entry, shape_filter *wanted, void *context) {
    return entry->state == GRAPH_READY && entry->has_successor &&
           clock_ms() - entry->replaced_ms < PREVIOUS_KEPT_MS && wanted(context, entry->successor);
}

void cache_prune(graph_cache *cache, shape_filter *wanted, void *context) {
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        cache_entry *entry = entry_of(link);
        if (entry->tickets || wanted(context, entry->shape) ||
            serves_successor(entry, wanted, context))
            continue;
        if (entry->state == GRAPH_BUILDING) {
            entry->job.place.cancelled = true;
            continue;
        }
        if (entry->replaced_ms > 0) saver_remove(cache->saver, entry->job.key);
        entries_remove(&cache->entries, entry);
    }
    cache_unlock(cache);
    factory_reschedule(cache->factory);
}

/* ---- The cache's life ---- */

void cache_evict_cold(graph_cache *cache) {
    cache_lock(cache);
    entries_evict_cold(&cache->entries);
    cache_unlock(cache);
}

void cache_supervise(graph_cache *cache) {
    factory_supervise(cache->factory);
    saver_poll(cache->saver);
}

graph_cache *cache_create(graph_store *store, const limits *allowed, int build_threads) {
    graph_cache *cache = malloc(sizeof *cache);
    if (!cache) return NULL;
    size_t most_bytes = allowed->memory_mb * MEGABYTE;
    *cache = (graph_cache){.store = store, .allowed = allowed, .entries.most_bytes = most_bytes};
    pthread_mutex_init(&cache->lock, NULL);
    list_init(&cache->entries.all);
    list_init(&cache->entries.removed);
    cache->saver = saver_create(store, most_bytes, note_uses, cache);
    cache->factory = factory_create(
        store, build_threads, (factory_client){reserve, find_previous, note_uses, finished, cache});
    if (cache->saver && cache->factory) return cache;
    cache_free(cache);
    return NULL;
}

void cache_free(graph_cache *cache) {
    if (!cache) return;
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        entry_of(link)->job.place.cancelled = true;
    }
    cache_unlock(cache);
    factory_free(cache->factory);
    saver_free(cache->saver);
    note_uses(cache);
    entries_destroy(&cache->entries.all);
    free(cache);
}
