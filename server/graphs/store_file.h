/* The inside of the store, which its reading (store.c) and writing (store_write.c) share. */
#ifndef RVGD_STORE_FILE_H
#define RVGD_STORE_FILE_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/base/buffer.h"
#include "server/graphs/database.h"
#include "server/graphs/store.h"

/* A large graph is read and written in batches of this size, so that others get a turn. */
enum { BATCH_BYTES = 1 << 22 };

struct graph_store {
    pthread_mutex_t turnstile; /* held while waiting for the lock, so that waiters go in turn */
    pthread_mutex_t lock;      /* of file and held */
    database file;
    buffer held; /* the keys that may not be evicted, as one text */
    size_t most_bytes;
    atomic_bool usable;
    atomic_size_t bytes, written_bytes, evictions, damaged_graphs, damaged_files, failures;
};

/* As database_run, under the lock. */
bool store_run(graph_store *store, int (*work)(sqlite3 *connection, void *context), void *context);

/* Sets store->bytes. */
int store_count_bytes(sqlite3 *connection, graph_store *store);

/* Deletes the graphs of older formats, and those that are over the limits. context is the store. */
int store_tidy(sqlite3 *connection, void *context);

#endif
