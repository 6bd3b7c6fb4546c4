/* The cache's entries in the order of their use, and the memory that they take. Private to the
 * cache, which holds its lock around every call but shelf_destroy. */
#ifndef RVGD_SHELF_H
#define RVGD_SHELF_H

#include "server/graphs/cache.h"
#include "server/graphs/factory.h"

typedef struct cache_entry {
    list link;
    digest shape;
    double clearance;
    char label[160];
    graph_job job; /* the factory's, while the state is GRAPH_BUILDING */
    graph_state state;
    bool for_start_up;
    size_t bytes; /* reserved */
    size_t tickets;
    list waiting;
    double used_ms, noted_ms; /* since the epoch: its last use, and the last that the store knows */
} cache_entry;

typedef struct {
    list entries;        /* the least recently used first */
    size_t count, ready; /* entries: all, and those with a graph */
    size_t bytes, most_bytes;
    size_t evictions;
} shelf;

/* Freeing a graph takes time, so an entry that leaves goes on a list of the caller's, who destroys
 * that after unlocking. */
void shelf_remove(shelf *stock, cache_entry *entry, list *removed);
void shelf_destroy(list *removed);

/* Passes over entries that were cancelled. */
cache_entry *shelf_find(shelf *stock, const graph_spec *spec);

/* A new entry, whose job is ready to be submitted. NULL without memory. */
cache_entry *shelf_add(shelf *stock, const graph_spec *spec, list *removed);
void shelf_touch(shelf *stock, cache_entry *entry);

/* Evicts to make room, but not in vain. */
room_answer shelf_reserve(shelf *stock, cache_entry *entry, ptrdiff_t bytes, list *removed);

/* Neither being made nor held. */
static inline bool entry_is_idle(const cache_entry *entry) {
    return entry->state != GRAPH_BUILDING && entry->tickets == 0;
}

#endif
