#include "server/graphs/entries.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/heap.h"

enum {
    MOST_ENTRIES = 1024, /* tiny and failed graphs take no memory to speak of */
    HOT_MS = 10000,      /* a graph counts as in use for this long after a request */
    WARM_MS = 300000,    /* and for this long, while the heap has room to spare */
    SMALL_SHARE = 16,    /* a job this much under the limit may always overdraw */
    REBUILD_GAIN = 10,   /* about how much less a build takes from the graph before an edit */
};

void entries_remove(entry_set *entries, cache_entry *entry) {
    assert(entry_is_idle(entry) && entries->bytes >= entry->bytes);
    entries->count--;
    entries->ready -= entry->state == GRAPH_READY;
    entries->bytes -= entry->bytes;
    list_remove(&entry->link);
    list_append(&entries->removed, &entry->link);
}

void entries_destroy(list *removed) {
    LIST_EACH(link, removed) {
        cache_entry *entry = entry_of(link);
        rvg_graph_release(entry->job.graph);
        rvg_robot_release(entry->job.robot);
        rvg_map_release(entry->job.map);
        free(entry);
    }
    list_init(removed);
}

cache_entry *entries_find(entry_set *entries, const graph_spec *spec) {
    for (list *link = entries->all.previous; link != &entries->all; link = link->previous) {
        cache_entry *entry = entry_of(link);
        if (digest_equal(entry->shape, spec->shape) && entry->clearance == spec->clearance &&
            entry->job.resolution == spec->resolution && !entry->job.place.cancelled)
            return entry;
    }
    return NULL;
}

cache_entry *entries_find_previous(entry_set *entries, const cache_entry *entry) {
    for (list *link = entries->all.previous; link != &entries->all; link = link->previous) {
        cache_entry *old = entry_of(link);
        if (old->has_successor && old->state == GRAPH_READY &&
            digest_equal(old->successor, entry->shape) &&
            digest_equal(old->footprint, entry->footprint) && old->clearance == entry->clearance &&
            old->job.resolution == entry->job.resolution)
            return old;
    }
    return NULL;
}

static void evict(entry_set *entries, cache_entry *entry) {
    entries->evictions += entry->state == GRAPH_READY;
    entries_remove(entries, entry);
}

static double estimate_effort(const graph_spec *spec) {
    const obstacle_list *obstacles = &spec->floor->obstacles;
    size_t corners = spec->floor->boundary.count;
    for (size_t i = 0; i < obstacles->count; i++) {
        const rvg_polygon *each = &obstacles->polygons[i];
        corners += each->outer.count;
        for (size_t hole = 0; hole < each->hole_count; hole++) corners += each->holes[hole].count;
    }
    return (double)corners * (double)spec->footprint.count * spec->resolution;
}

cache_entry *entries_add(entry_set *entries, const graph_spec *spec) {
    cache_entry *added = calloc(1, sizeof *added);
    if (!added) return NULL;
    LIST_EACH(link, &entries->all) {
        if (entries->count < MOST_ENTRIES) break;
        if (entry_is_idle(entry_of(link))) evict(entries, entry_of(link));
    }

    double variant[] = {spec->clearance, spec->resolution, RVG_GRAPH_FORMAT};
    added->job.key = digest_join(spec->shape, digest_of(variant, sizeof variant));
    added->job.map = rvg_map_retain(spec->map);
    added->job.robot = rvg_robot_retain(spec->robot);
    added->job.resolution = spec->resolution;
    added->shape = spec->shape;
    added->footprint = digest_of(spec->footprint.points, spec->footprint.count * sizeof(rvg_point));
    added->clearance = spec->clearance;
    added->job.place.effort =
        estimate_effort(spec) / (entries_find_previous(entries, added) ? REBUILD_GAIN : 1);
    snprintf(added->label, sizeof added->label, "%s/%s", spec->environment_name, spec->robot_name);
    list_init(&added->waiting);
    list_append(&entries->all, &added->link);
    entries->count++;
    return added;
}

void entries_touch(entry_set *entries, cache_entry *entry) {
    entry->used_ms = clock_wall_ms();
    list_remove(&entry->link);
    list_append(&entries->all, &entry->link);
}

/* Evicts, the least recently used first, until at most most_bytes are left, but no graph of a
 * present map that was used in the last spared_ms. Returns the bytes. */
static size_t evict_down_to(entry_set *entries, size_t most_bytes, double spared_ms) {
    size_t before = entries->bytes;
    double now_ms = clock_wall_ms();
    LIST_EACH(link, &entries->all) {
        if (entries->bytes <= most_bytes) break;
        cache_entry *old = entry_of(link);
        bool is_spared = old->replaced_ms == 0 && fabs(now_ms - old->used_ms) < spared_ms;
        if (entry_is_idle(old) && old->bytes && !is_spared) evict(entries, old);
    }
    return before - entries->bytes;
}

void entries_evict_cold(entry_set *entries) {
    evict_down_to(entries, 0, HOT_MS);
}

static room_answer make_room(entry_set *entries, const cache_entry *entry, size_t bytes,
                             bool is_final) {
    size_t idle = 0, other_jobs = 0, most = entries->most_bytes;
    LIST_EACH(link, &entries->all) {
        const cache_entry *other = entry_of(link);
        if (entry_is_idle(other)) idle += other->bytes;
        if (other != entry && other->state == GRAPH_BUILDING) other_jobs += other->bytes;
    }
    size_t needed = entries->bytes - idle + bytes;
    if (needed - other_jobs > most) return ROOM_REFUSED;
    bool exists = is_final && entry->job.graph;
    bool is_small = entry->bytes + bytes <= most / SMALL_SHARE;
    if (needed > most && !exists && !is_small) return ROOM_CROWDED;

    size_t freed = evict_down_to(entries, most - bytes, bytes <= heap_room() ? WARM_MS : HOT_MS);
    /* What other builds have overdrawn is theirs to make room for. */
    if (is_final) freed += evict_down_to(entries, most - bytes + other_jobs, 0);
    if (exists || is_small || entries->bytes + bytes <= most || bytes <= heap_room() + freed)
        return ROOM_GRANTED;
    return other_jobs > 0 ? ROOM_CROWDED : ROOM_REFUSED;
}

room_answer entries_reserve(entry_set *entries, cache_entry *entry, ptrdiff_t bytes,
                            bool is_final) {
    if (bytes > 0 && entries->bytes + (size_t)bytes > entries->most_bytes) {
        room_answer answer = make_room(entries, entry, (size_t)bytes, is_final);
        if (answer != ROOM_GRANTED) return answer;
    }
    entries->bytes += (size_t)bytes;
    entry->bytes += (size_t)bytes;
    return ROOM_GRANTED;
}
