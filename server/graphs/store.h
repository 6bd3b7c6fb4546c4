/* Built graphs on the disk, as checksummed blobs. It is only a cache: whatever fails in it is
 * logged, and looks like a graph that is not there. Any thread may call. */
#ifndef RVGD_STORE_H
#define RVGD_STORE_H

#include "server/base/digest.h"

typedef struct graph_store graph_store;

/* Keeps path. NULL only without memory. */
graph_store *store_open(const char *path, size_t most_bytes);
void store_close(graph_store *store); /* accepts NULL */

typedef struct {
    size_t size;
    double build_ms;
} stored_graph;

bool store_find(graph_store *store, digest key, stored_graph *found);

/* The blob that store_find found, from malloc. NULL, and discarded, if it is damaged. */
void *store_read(graph_store *store, digest key, size_t size);

/* Removes a damaged graph. */
void store_discard(graph_store *store, digest key);

/* A blob as parts in order, of which some may be empty. */
typedef struct {
    const void *(*part)(const void *context, size_t index, size_t *size);
    const void *context;
    size_t count;
} blob_parts;

/* Writes those parts that the store does not have from another graph. Evicts the least recently
 * used graphs to make room, but none that is held, and not in vain. */
void store_write(graph_store *store, digest key, blob_parts blob, double build_ms);
void store_remove(graph_store *store, digest key);

/* For when the disk of a folder is full. True if the store is on the same one and has freed some.
 */
bool store_give_way(graph_store *store, const char *folder);

typedef struct {
    digest key;
    double used_ms; /* since the Unix epoch */
    bool held;      /* a request has it or waits for it, until the next note says otherwise */
} graph_use;

void store_note_uses(graph_store *store, const graph_use *uses, size_t count);

typedef struct {
    bool usable;
    size_t bytes, written_bytes, evictions, damaged, failures;
} store_statistics;

/* Never waits for the disk. */
store_statistics store_measure(graph_store *store);

#endif
