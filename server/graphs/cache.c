#include "server/graphs/cache.h"

#include <assert.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/graphs/cache_state.h"

enum {
    /* Builds that no request waits for, prebuilds aside: of one map and robot, and of all. */
    MOST_UNAWAITED_ALIKE = 64,
    MOST_UNAWAITED = 1024,
    FAILURE_STANDS_MS = 5000, /* so that a client which retries does not build all day in vain */
};

void cache_lock(graph_cache *cache) {
    pthread_mutex_lock(&cache->lock);
}

void cache_unlock(graph_cache *cache) {
    list removed;
    list_init(&removed);
    LIST_EACH(link, &cache->entries.removed) {
        list_remove(link);
        list_append(&removed, link);
    }
    pthread_mutex_unlock(&cache->lock);
    entries_destroy(&removed);
}

/* The entry for spec, unless it is a failure that no longer stands. */
static cache_entry *find(graph_cache *cache, const graph_spec *spec, bool *was_prebuild) {
    cache_entry *entry = entries_find(&cache->entries, spec);
    *was_prebuild = entry && entry->prebuild;
    if (!entry || entry->state != GRAPH_FAILED || entry->tickets ||
        clock_wall_ms() - entry->used_ms < FAILURE_STANDS_MS)
        return entry;
    entries_remove(&cache->entries, entry);
    return NULL;
}

static cache_entry *start(graph_cache *cache, const graph_spec *spec, bool awaited, problem *why) {
    cache_entry *entry = entries_add(&cache->entries, spec);
    if (!entry) {
        (void)refuse_no_memory(why);
        return NULL;
    }
    entry->job.place.awaited = awaited;
    cache->counts.building++;
    factory_submit(cache->factory, &entry->job);
    return entry;
}

/* Whether one more build of this shape may queue with nobody waiting for it. */
static bool may_queue_unawaited(graph_cache *cache, digest shape) {
    size_t all = 0, alike = 0;
    LIST_EACH(link, &cache->entries.all) {
        const cache_entry *entry = entry_of(link);
        if (entry->state != GRAPH_BUILDING || entry->tickets || entry->prebuild ||
            entry->job.place.cancelled)
            continue;
        all++;
        alike += digest_equal(entry->shape, shape);
    }
    return all < MOST_UNAWAITED && alike < MOST_UNAWAITED_ALIKE;
}

/* ---- Requests ---- */

/* When --queue requests wait, as many again may be the first to wait for their graph, so that the
 * crowd at one large build does not shut out a small one. */
static bool has_room_to_wait(const graph_cache *cache, const cache_entry *entry) {
    bool is_first = !entry || list_is_empty(&entry->waiting);
    return cache->counts.waiting_tickets < (is_first ? 2 : 1) * cache->allowed->queue;
}

static bool take_hold(graph_cache *cache, const graph_spec *spec, graph_ticket *ticket,
                      problem *why) {
    bool was_prebuild;
    cache_entry *entry = find(cache, spec, &was_prebuild);
    if (entry && entry->state == GRAPH_READY)
        cache->counts.hits++;
    else
        cache->counts.misses++;
    if ((!entry || entry->state == GRAPH_BUILDING) && !has_room_to_wait(cache, entry)) {
        problem_set(
            why, PROBLEM_OVERLOADED, "", "--queue",
            "as many requests as --queue allows (%zu) are waiting for graphs; try again shortly",
            cache->allowed->queue);
        return false;
    }
    ticket->ordered = !entry;
    ticket->entry = entry ? entry : start(cache, spec, true, why);
    if (!ticket->entry) return false;
    ticket->entry->tickets++;
    ticket->entry->prebuild = was_prebuild;
    return true;
}

graph_state cache_acquire(graph_cache *cache, const graph_spec *spec, graph_ticket *ticket,
                          problem *why) {
    cache_lock(cache);
    graph_state state = GRAPH_FAILED;
    if (ticket->entry || take_hold(cache, spec, ticket, why)) {
        cache_entry *entry = ticket->entry;
        state = entry->state;
        if (state == GRAPH_BUILDING) {
            list_append(&entry->waiting, &ticket->link);
            entry->job.place.awaited = true;
            cache->counts.waiting_tickets++;
        } else if (state == GRAPH_READY) {
            entries_touch(&cache->entries, entry);
            ticket->graph = entry->job.graph;
            ticket->origin = !ticket->ordered    ? GRAPH_FROM_MEMORY
                             : entry->job.loaded ? GRAPH_FROM_STORE
                                                 : GRAPH_BUILT;
        } else {
            cache_explain_failure(cache, &entry->job, why);
        }
    }
    cache_unlock(cache);
    return state;
}

/* A build outlives its request, so that asking again gets somewhere; but not without end. */
static void abandon(graph_cache *cache, cache_entry *entry) {
    entry->job.place.awaited = false;
    if (entry->ordered || may_queue_unawaited(cache, entry->shape)) return;
    entry->job.place.cancelled = true;
    cache->counts.dropped_builds++;
    log_message(LOG_WARNING, "build_dropped",
                "%s at resolution %d and clearance %g: no request waits for it, and too many such "
                "builds are queued",
                entry->label, entry->job.resolution, entry->clearance);
}

void cache_return(graph_cache *cache, graph_ticket *ticket) {
    cache_entry *entry = ticket->entry;
    if (!entry) return;
    cache_lock(cache);
    assert(entry->tickets > 0);
    if (entry->tickets == 1 && entry->state == GRAPH_BUILDING) abandon(cache, entry);
    entry->tickets--;
    cache_unlock(cache);
    ticket->entry = NULL;
    ticket->graph = NULL;
}

void cache_wake(graph_cache *cache, graph_ticket *ticket) {
    list_remove(&ticket->link);
    cache->counts.waiting_tickets--;
    ticket->wake(ticket);
}

void cache_wake_cancelled(graph_cache *cache) {
    cache_lock(cache);
    LIST_EACH(link, &cache->entries.all) {
        if (cache->counts.waiting_tickets == 0) break;
        LIST_EACH(waiter, &entry_of(link)->waiting) {
            graph_ticket *ticket = OWNER(waiter, graph_ticket, link);
            if (ticket->cancel.requested(ticket->cancel.context)) cache_wake(cache, ticket);
        }
    }
    cache_unlock(cache);
}

rvg_robot *cache_robot(graph_cache *cache, digest shape, double clearance) {
    rvg_robot *robot = NULL;
    cache_lock(cache);
    const list *all = &cache->entries.all;
    for (list *link = all->previous; !robot && link != all; link = link->previous) {
        cache_entry *entry = entry_of(link);
        if (digest_equal(entry->shape, shape) && entry->clearance == clearance)
            robot = rvg_robot_retain(entry->job.robot);
    }
    cache_unlock(cache);
    return robot;
}

/* ---- Orders ---- */

bool cache_order(graph_cache *cache, const graph_spec *spec, graph_report *report, problem *why) {
    cache_lock(cache);
    bool was_prebuild;
    cache_entry *entry = find(cache, spec, &was_prebuild);
    if (!entry && may_queue_unawaited(cache, spec->shape))
        entry = start(cache, spec, false, why);
    else if (!entry)
        (void)refuse(
            why, PROBLEM_OVERLOADED,
            "too many graphs wait to be built (%d of one map and robot, or %d in all); try "
            "again shortly",
            MOST_UNAWAITED_ALIKE, MOST_UNAWAITED);
    if (entry) {
        entry->ordered = true;
        entry->prebuild = was_prebuild;
        cache_describe(cache, entry, report);
        if (entry->state == GRAPH_READY) entries_touch(&cache->entries, entry);
    }
    cache_unlock(cache);
    if (entry && report->state == GRAPH_FAILED) *why = report->fault;
    return entry && report->state != GRAPH_FAILED;
}

bool cache_prebuild(graph_cache *cache, const graph_spec *spec, bool for_start_up, problem *why) {
    cache_lock(cache);
    bool was_prebuild;
    cache_entry *entry = find(cache, spec, &was_prebuild);
    if (!entry && (entry = start(cache, spec, false, why))) {
        entry->for_start_up = for_start_up;
        cache->counts.building_for_start_up += for_start_up;
    }
    if (entry) entry->ordered = entry->prebuild = true;
    cache_unlock(cache);
    return entry != NULL;
}
