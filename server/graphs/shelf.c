#include "server/graphs/shelf.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/base/clock.h"

/* Tiny and failed graphs take no memory to speak of, so their number is bounded too. */
enum { MOST_ENTRIES = 1024 };

void shelf_remove(shelf *stock, cache_entry *entry, list *removed) {
    stock->count--;
    stock->ready -= entry->state == GRAPH_READY;
    stock->bytes -= entry->bytes;
    list_remove(&entry->link);
    list_append(removed, &entry->link);
}

void shelf_destroy(list *removed) {
    LIST_EACH(link, removed) {
        cache_entry *entry = OWNER(link, cache_entry, link);
        rvg_graph_release(entry->job.graph);
        rvg_robot_release(entry->job.robot);
        rvg_map_release(entry->job.map);
        free(entry);
    }
    list_init(removed);
}

cache_entry *shelf_find(shelf *stock, const graph_spec *spec) {
    for (list *link = stock->entries.previous; link != &stock->entries; link = link->previous) {
        cache_entry *entry = OWNER(link, cache_entry, link);
        if (digest_equal(entry->shape, spec->shape) && entry->clearance == spec->clearance &&
            entry->job.resolution == spec->resolution && !entry->job.cancelled)
            return entry;
    }
    return NULL;
}

static void evict(shelf *stock, cache_entry *entry, list *removed) {
    stock->evictions += entry->state == GRAPH_READY;
    shelf_remove(stock, entry, removed);
}

cache_entry *shelf_add(shelf *stock, const graph_spec *spec, list *removed) {
    cache_entry *added = calloc(1, sizeof *added);
    if (!added) return NULL;
    LIST_EACH(link, &stock->entries) {
        if (stock->count < MOST_ENTRIES) break;
        cache_entry *old = OWNER(link, cache_entry, link);
        if (entry_is_idle(old)) evict(stock, old, removed);
    }

    double variant[] = {spec->clearance, spec->resolution, RVG_GRAPH_FORMAT};
    added->job.key = digest_join(spec->shape, digest_of(variant, sizeof variant));
    added->job.map = rvg_map_retain(spec->map);
    added->job.robot = rvg_robot_retain(spec->robot);
    added->job.resolution = spec->resolution;
    added->shape = spec->shape;
    added->clearance = spec->clearance;
    snprintf(added->label, sizeof added->label, "%s/%s", spec->environment_name, spec->robot_name);
    list_init(&added->waiting);
    list_append(&stock->entries, &added->link);
    stock->count++;
    return added;
}

void shelf_touch(shelf *stock, cache_entry *entry) {
    entry->used_ms = clock_wall_ms();
    list_remove(&entry->link);
    list_append(&stock->entries, &entry->link);
}

static room_answer make_room(shelf *stock, const cache_entry *entry, size_t bytes, list *removed) {
    size_t idle = 0, other_jobs = 0;
    LIST_EACH(link, &stock->entries) {
        const cache_entry *other = OWNER(link, cache_entry, link);
        if (entry_is_idle(other)) idle += other->bytes;
        if (other != entry && other->state == GRAPH_BUILDING) other_jobs += other->bytes;
    }
    size_t needed = stock->bytes - idle + bytes;
    if (needed > stock->most_bytes)
        return needed - other_jobs <= stock->most_bytes ? ROOM_CROWDED : ROOM_REFUSED;
    LIST_EACH(link, &stock->entries) {
        if (stock->bytes + bytes <= stock->most_bytes) break;
        cache_entry *old = OWNER(link, cache_entry, link);
        if (entry_is_idle(old) && old->bytes) evict(stock, old, removed);
    }
    return ROOM_GRANTED;
}

room_answer shelf_reserve(shelf *stock, cache_entry *entry, ptrdiff_t bytes, list *removed) {
    if (bytes > 0 && stock->bytes + (size_t)bytes > stock->most_bytes) {
        room_answer answer = make_room(stock, entry, (size_t)bytes, removed);
        if (answer != ROOM_GRANTED) return answer;
    }
    stock->bytes += (size_t)bytes;
    entry->bytes += (size_t)bytes;
    return ROOM_GRANTED;
}
