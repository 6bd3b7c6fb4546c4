/* Writes built graphs to the store, and removes replaced ones, on a thread of its own, so that no
 * request waits for the disk. Any thread may call. */
#ifndef RVGD_SAVER_H
#define RVGD_SAVER_H

#include "core/rvg.h"
#include "server/graphs/store.h"

typedef struct graph_saver graph_saver;

/* Graphs of most_bytes may wait. before_writing is called with context, on the saver's thread. NULL
 * on failure. */
graph_saver *saver_create(graph_store *store, size_t most_bytes,
                          void (*before_writing)(void *context), void *context);

/* Retains graph. One that follows an edit waits a moment, since another edit may replace it. */
void saver_write(graph_saver *saver, digest key, rvg_graph *graph, double build_ms,
                 bool follows_edit);

/* Removes a graph a little later, once the one that replaces it has had time to share its chunks.
 * saver_keep takes that back. */
void saver_remove(graph_saver *saver, digest key);
void saver_keep(graph_saver *saver, digest key);

/* Starts what has become due. Call it every second or so. */
void saver_poll(graph_saver *saver);
size_t saver_pending_writes(graph_saver *saver);

/* Does all that is pending first. Accepts NULL. */
void saver_free(graph_saver *saver);

#endif
