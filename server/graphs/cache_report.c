/* What the cache says about its graphs. */
#include <stdio.h>
#include <stdlib.h>

#include "server/graphs/cache_state.h"

enum { MOST_LISTED_FAILURES = 20 };

void cache_explain_failure(const graph_cache *cache, const graph_job *job, problem *why) {
    if (job->status == RVG_OVER_BUDGET)
        (void)refuse_limit(
            why, "--memory-mb", "",
            "the graph at resolution %d does not fit in --memory-mb (%zu) beside those "
            "in use; ask for a lower resolution, or raise the limit",
            job->resolution, cache->allowed->memory_mb);
    else if (job->status == RVG_NO_MEMORY)
        (void)refuse(why, PROBLEM_OVERLOADED,
                     "there is no memory for the graph at resolution %d: other work takes "
                     "--total-memory-mb (%zu), or the system has less",
                     job->resolution, cache->allowed->total_memory_mb);
    else
        (void)refuse(why, PROBLEM_INTERNAL_ERROR, "the graph could not be built: %s",
                     rvg_status_text(job->status));
}

void cache_describe(const graph_cache *cache, const cache_entry *entry, graph_report *report) {
    const graph_job *job = &entry->job;
    *report = (graph_report){.clearance = entry->clearance,
                             .resolution = job->resolution,
                             .state = entry->state,
                             .progress = job->progress};
    if (entry->state == GRAPH_FAILED) cache_explain_failure(cache, job, &report->fault);
    if (entry->state != GRAPH_READY) return;
    report->progress = 1;
    report->build_ms = job->build_ms;
    report->info = rvg_graph_describe(job->graph);
}

static int compare_reports(const void *first, const void *second) {
    const graph_report *a = first, *b = second;
    if (a->resolution != b->resolution) return a->resolution - b->resolution;
    return (a->clearance > b->clearance) - (a->clearance < b->clearance);
}

graph_report *cache_report(graph_cache *cache, digest shape, arena *memory, size_t *count) {
    size_t room = 0;
    *count = 0;
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        room += digest_equal(entry_of(link)->shape, shape);
    }
    graph_report *reports = arena_array(memory, room, sizeof *reports);
    LIST_EACH(link, &cache->entries.all) {
        const cache_entry *entry = entry_of(link);
        if (reports && digest_equal(entry->shape, shape) && !entry->job.place.cancelled)
            cache_describe(cache, entry, &reports[(*count)++]);
    }
    cache_unlock(cache);
    if (reports) qsort(reports, *count, sizeof *reports, compare_reports);
    return reports;
}

static bool is_failed_prebuild(const cache_entry *entry) {
    return entry->prebuild && entry->state == GRAPH_FAILED && entry->job.status != RVG_CANCELLED;
}

void cache_each_failed_prebuild(graph_cache *cache, void (*visit)(void *context, const char *text),
                                void *context) {
    size_t count = 0;
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        const cache_entry *entry = entry_of(link);
        if (!is_failed_prebuild(entry) || ++count > MOST_LISTED_FAILURES) continue;
        problem why;
        cache_explain_failure(cache, &entry->job, &why);
        char text[sizeof entry->label + sizeof why.detail + 32];
        snprintf(text, sizeof text, "the prebuild of %s failed: %s", entry->label, why.detail);
        visit(context, text);
    }
    cache_unlock(cache);
}

cache_statistics cache_measure(graph_cache *cache) {
    cache_lock(cache);
    const entry_set *entries = &cache->entries;
    cache_statistics counts = cache->counts;
    counts.bytes = entries->bytes < entries->most_bytes ? entries->bytes : entries->most_bytes;
    counts.overdrawn_bytes = entries->bytes - counts.bytes;
    counts.evictions = entries->evictions;
    counts.graphs = entries->ready;
    LIST_EACH(link, &cache->entries.all) {
        counts.failed_prebuilds += is_failed_prebuild(entry_of(link));
    }
    counts.running_builds = factory_running_builds(cache->factory);
    counts.pending_writes = saver_pending_writes(cache->saver);
    cache_unlock(cache);
    return counts;
}
