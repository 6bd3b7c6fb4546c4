/* The inside of the cache, which its files share: requests and orders (cache.c), its life and its
 * dealings with the factory (cache_upkeep.c), and reports (cache_report.c). */
#ifndef RVGD_CACHE_STATE_H
#define RVGD_CACHE_STATE_H

#include <pthread.h>

#include "server/graphs/entries.h"
#include "server/graphs/saver.h"

struct graph_cache {
    graph_store *store;
    const limits *allowed;
    graph_factory *factory;
    graph_saver *saver;
    pthread_mutex_t lock; /* of all below, the entries and the tickets */
    entry_set entries;
    cache_statistics counts;
};

void cache_lock(graph_cache *cache);

/* Also destroys the entries that were removed under the lock. */
void cache_unlock(graph_cache *cache);

/* The caller of each holds the lock. */
void cache_wake(graph_cache *cache, graph_ticket *ticket);
void cache_explain_failure(const graph_cache *cache, const graph_job *job, problem *why);
void cache_describe(const graph_cache *cache, const cache_entry *entry, graph_report *report);

#endif
