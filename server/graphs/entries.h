/* The cache's entries in the order of their use, and the memory that they take. Private to the
 * cache, which holds its lock around every call but entries_destroy. */
#ifndef RVGD_ENTRIES_H
#define RVGD_ENTRIES_H

#include "server/graphs/cache.h"
#include "server/graphs/factory.h"

typedef struct cache_entry {
    list link;
    digest shape, footprint;
    double clearance;
    char label[160];
    graph_job job; /* the factory's, while the state is GRAPH_BUILDING */
    graph_state state;
    bool ordered; /* by a client or a prebuild, so it is built even if no request waits */
    bool prebuild, for_start_up;
    size_t bytes; /* reserved */
    size_t tickets;
    list waiting;
    double used_ms, noted_ms; /* since the epoch: its last use, and the last that the store knows */

    /* Once its map has been edited. */
    double replaced_ms; /* on clock_ms; or 0 */
    bool has_successor; /* the graph of this shape is yet to be built from it */
    digest successor;
} cache_entry;

typedef struct {
    list all;     /* the least recently used first */
    list removed; /* freeing a graph takes time, so the cache destroys these after unlocking */
    size_t count, ready; /* entries: all, and those with a graph */
    size_t bytes, most_bytes;
    size_t evictions;
} entry_set;

static inline cache_entry *entry_of(list *link) {
    return OWNER(link, cache_entry, link);
}

/* Neither being made nor held. */
static inline bool entry_is_idle(const cache_entry *entry) {
    return entry->state != GRAPH_BUILDING && entry->tickets == 0;
}

void entries_remove(entry_set *entries, cache_entry *entry);
void entries_destroy(list *removed);

/* Passes over entries that were cancelled. */
cache_entry *entries_find(entry_set *entries, const graph_spec *spec);

/* The ready entry that is the same as this one but for an edit of the map, or NULL. */
cache_entry *entries_find_previous(entry_set *entries, const cache_entry *entry);

/* A new entry, whose job is ready to be submitted. NULL without memory. */
cache_entry *entries_add(entry_set *entries, const graph_spec *spec);
void entries_touch(entry_set *entries, cache_entry *entry);

/* Evicts to make room, but not in vain. A build may yet turn out too large, so it evicts no graph
 * that requests are using; it overdraws instead, if the heap has room, until it is_final. */
room_answer entries_reserve(entry_set *entries, cache_entry *entry, ptrdiff_t bytes, bool is_final);

/* Evicts every graph that no request has used lately. */
void entries_evict_cold(entry_set *entries);

#endif
