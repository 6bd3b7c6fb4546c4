#include "server/graphs/saver.h"

#include <pthread.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/log.h"
#include "server/base/pool.h"

enum {
    EDIT_PAUSE_MS = 2000,                 /* edits come in bursts */
    REMOVAL_PAUSE_MS = 2 * EDIT_PAUSE_MS, /* after the write of what replaces it */
    LONGEST_REMOVAL_PAUSE_MS = 60 * 1000, /* while writes never cease */
};

typedef struct {
    list link;
    digest key;
    rvg_graph *graph; /* NULL for a removal */
    size_t bytes;
    double build_ms;
    double due_ms;
} store_order;

struct graph_saver {
    graph_store *store;
    size_t most_bytes;
    void (*before_writing)(void *context);
    void *context;
    pool *thread;
    task turn;

    pthread_mutex_t lock;
    list orders;          /* at most one for a key */
    size_t writes, bytes; /* with the write in progress */
    bool working, ending;
};

/* The caller holds the lock, here and in the next three. */
static void drop(graph_saver *saver, store_order *order) {
    saver->writes -= order->graph != NULL;
    saver->bytes -= order->bytes;
    list_remove(&order->link);
    rvg_graph_release(order->graph);
    free(order);
}

static store_order *find(graph_saver *saver, digest key) {
    LIST_EACH(link, &saver->orders) {
        store_order *order = OWNER(link, store_order, link);
        if (digest_equal(order->key, key)) return order;
    }
    return NULL;
}

static store_order *next_due(graph_saver *saver) {
    double now_ms = clock_ms();
    LIST_EACH(link, &saver->orders) {
        store_order *order = OWNER(link, store_order, link);
        bool yields = !order->graph && saver->writes > 0;
        if (saver->ending ? !yields
                          : order->due_ms + (yields ? LONGEST_REMOVAL_PAUSE_MS : 0) <= now_ms)
            return order;
    }
    return NULL;
}

static void start_if_due(graph_saver *saver) {
    if (saver->working || !next_due(saver)) return;
    saver->working = true;
    pool_submit(saver->thread, &saver->turn);
}

static const void *part_of(const void *graph, size_t index, size_t *size) {
    return rvg_graph_part(graph, index, size);
}

static void carry_out(graph_saver *saver, const store_order *order) {
    if (!order->graph) {
        store_remove(saver->store, order->key);
        return;
    }
    blob_parts blob = {part_of, order->graph, rvg_graph_part_count(order->graph)};
    saver->before_writing(saver->context);
    store_write(saver->store, order->key, blob, order->build_ms);
}

static void work(task *turn, rvg_workspace *unused) {
    (void)unused;
    graph_saver *saver = OWNER(turn, graph_saver, turn);
    pthread_mutex_lock(&saver->lock);
    for (store_order *order; (order = next_due(saver));) {
        list_remove(&order->link);
        pthread_mutex_unlock(&saver->lock);
        heap_begin_task();
        carry_out(saver, order);
        pthread_mutex_lock(&saver->lock);
        drop(saver, order);
    }
    saver->working = false;
    pthread_mutex_unlock(&saver->lock);
}

/* Replaces any order for the same key. The store is only a cache, so an order may be lost. */
static void add(graph_saver *saver, store_order wanted) {
    store_order *order = malloc(sizeof *order);
    pthread_mutex_lock(&saver->lock);
    store_order *earlier = find(saver, wanted.key);
    if (earlier) drop(saver, earlier);
    bool is_behind = wanted.graph && saver->bytes > saver->most_bytes;
    if (order && !is_behind) {
        *order = wanted;
        if (order->graph) rvg_graph_retain(order->graph);
        saver->writes += order->graph != NULL;
        saver->bytes += order->bytes;
        list_append(&saver->orders, &order->link);
        start_if_due(saver);
    } else {
        free(order);
    }
    pthread_mutex_unlock(&saver->lock);
    if (is_behind)
        log_message(LOG_WARNING, "graph_not_stored",
                    "graphs are built faster than the disk takes them");
}

void saver_write(graph_saver *saver, digest key, rvg_graph *graph, double build_ms,
                 bool follows_edit) {
    store_order order = {.key = key,
                         .graph = graph,
                         .bytes = rvg_graph_describe(graph).bytes,
                         .build_ms = build_ms,
                         .due_ms = follows_edit ? clock_ms() + EDIT_PAUSE_MS : 0};
    add(saver, order);
}

void saver_remove(graph_saver *saver, digest key) {
    add(saver, (store_order){.key = key, .due_ms = clock_ms() + REMOVAL_PAUSE_MS});
}

void saver_keep(graph_saver *saver, digest key) {
    pthread_mutex_lock(&saver->lock);
    store_order *order = find(saver, key);
    if (order && !order->graph) drop(saver, order);
    pthread_mutex_unlock(&saver->lock);
}

void saver_poll(graph_saver *saver) {
    pthread_mutex_lock(&saver->lock);
    start_if_due(saver);
    pthread_mutex_unlock(&saver->lock);
}

size_t saver_pending_writes(graph_saver *saver) {
    pthread_mutex_lock(&saver->lock);
    size_t writes = saver->writes;
    pthread_mutex_unlock(&saver->lock);
    return writes;
}

graph_saver *saver_create(graph_store *store, size_t most_bytes,
                          void (*before_writing)(void *context), void *context) {
    graph_saver *saver = malloc(sizeof *saver);
    if (!saver) return NULL;
    *saver = (graph_saver){.store = store,
                           .most_bytes = most_bytes,
                           .before_writing = before_writing,
                           .context = context,
                           .thread = pool_create("rvgd-store", 1, BACKGROUND_NICENESS),
                           .turn.run = work};
    pthread_mutex_init(&saver->lock, NULL);
    list_init(&saver->orders);
    if (saver->thread) return saver;
    free(saver);
    return NULL;
}

void saver_free(graph_saver *saver) {
    if (!saver) return;
    pthread_mutex_lock(&saver->lock);
    saver->ending = true;
    start_if_due(saver);
    pthread_mutex_unlock(&saver->lock);
    pool_free(saver->thread);
    free(saver);
}
