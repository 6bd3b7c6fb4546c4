#include "server/graphs/store.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "server/base/log.h"
#include "server/graphs/store_file.h"

enum { HUGE_PAGE_BYTES = 1 << 21 };

/* The graph with a key, unless it is still being written. */
#define WHOLE_GRAPH "key = ? AND checksum NOT LIKE 'writing %'"

bool store_run(graph_store *store, int (*work)(sqlite3 *connection, void *context), void *context) {
    pthread_mutex_lock(&store->turnstile);
    pthread_mutex_lock(&store->lock);
    pthread_mutex_unlock(&store->turnstile);
    bool done = database_run(&store->file, work, context);
    store->usable = done;
    store->damaged_files = store->file.set_aside;
    store->failures += !done && !store->file.foreign;
    pthread_mutex_unlock(&store->lock);
    return done;
}

int store_count_bytes(sqlite3 *connection, graph_store *store) {
    int64_t bytes = 0;
    int result = sql_run(connection, &bytes,
                         "SELECT (page_count - freelist_count) * page_size "
                         "FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
                         "");
    store->bytes = (size_t)bytes;
    return result;
}

graph_store *store_open(const char *path, size_t most_bytes) {
    graph_store *store = calloc(1, sizeof *store);
    if (!store) return NULL;
    pthread_mutex_init(&store->turnstile, NULL);
    pthread_mutex_init(&store->lock, NULL);
    store->file.path = path;
    store->most_bytes = most_bytes;
    store_run(store, store_tidy, store);
    return store;
}

void store_close(graph_store *store) {
    if (!store) return;
    database_close(&store->file);
    buffer_free(&store->held);
    free(store);
}

store_statistics store_measure(graph_store *store) {
    return (store_statistics){store->usable,
                              store->bytes,
                              store->written_bytes,
                              store->evictions,
                              store->damaged_graphs + store->damaged_files,
                              store->failures};
}

/* ---- Finding ---- */

typedef struct {
    digest_name key;
    bool found;
    stored_graph about;
    int64_t chunk_bytes; /* the sizes of its chunks, added up */
} finding;

static int find_graph(sqlite3 *connection, void *context) {
    finding *search = context;
    sqlite3_stmt *row;
    int result = sql_prepare(connection, &row,
                             "SELECT bytes, build_ms, (SELECT total(length(data)) FROM parts "
                             "JOIN chunks ON chunks.id = chunk WHERE graph = graphs.id) "
                             "FROM graphs WHERE " WHOLE_GRAPH,
                             "t", search->key.text);
    if (result == SQLITE_OK) result = sqlite3_step(row);
    search->found = result == SQLITE_ROW;
    if (search->found) {
        search->about =
            (stored_graph){(size_t)sqlite3_column_int64(row, 0), sqlite3_column_double(row, 1)};
        search->chunk_bytes = sqlite3_column_int64(row, 2);
    }
    sqlite3_finalize(row);
    return result == SQLITE_ROW || result == SQLITE_DONE ? SQLITE_OK : result;
}

bool store_find(graph_store *store, digest key, stored_graph *found) {
    finding search = {.key = digest_hex(key)};
    if (!store_run(store, find_graph, &search) || !search.found) return false;
    *found = search.about;
    if (search.chunk_bytes > 0 && found->size == (size_t)search.chunk_bytes) return true;
    store_discard(store, key);
    return false;
}

/* ---- Reading ---- */

typedef struct {
    digest_name key;
    char *target;
    size_t size, filled;
    int64_t next_position;
    digest checksum;
    bool ended;
    int64_t matches; /* once ended: 1 or 0, or -1 if the graph has gone meanwhile */
} reading;

/* Reads straight into the target, and hashes it while it is in the processor's cache. A chunk that
 * does not fit is left out. */
static int read_chunk(sqlite3 *connection, int64_t id, reading *read) {
    sqlite3_blob *chunk;
    int result = sqlite3_blob_open(connection, "main", "chunks", "data", id, false, &chunk);
    int size = result == SQLITE_OK ? sqlite3_blob_bytes(chunk) : 0;
    if (size > 0 && (size_t)size <= read->size - read->filled) {
        char *at = read->target + read->filled;
        result = sqlite3_blob_read(chunk, at, size, 0);
        if (result == SQLITE_OK)
            read->checksum = digest_join(read->checksum, digest_of(at, (size_t)size));
        read->filled += (size_t)size;
    }
    sqlite3_blob_close(chunk);
    return result;
}

static int read_batch(sqlite3 *connection, void *context) {
    reading *read = context;
    size_t enough = read->filled + BATCH_BYTES;
    sqlite3_stmt *rows;
    int result = sql_prepare(connection, &rows,
                             "SELECT chunk, position FROM graphs JOIN parts ON graph = graphs.id "
                             "WHERE key = ? AND position >= ? ORDER BY position",
                             "ti", read->key.text, read->next_position);
    while (result == SQLITE_OK && read->filled < enough &&
           (result = sqlite3_step(rows)) == SQLITE_ROW) {
        read->next_position = (int64_t)((uint64_t)sqlite3_column_int64(rows, 1) + 1);
        result = read_chunk(connection, sqlite3_column_int64(rows, 0), read);
    }
    sqlite3_finalize(rows);
    if (result != SQLITE_DONE) return result;

    read->ended = true;
    read->matches = -1;
    digest_name checksum = digest_hex(read->checksum);
    return sql_run(connection, &read->matches, "SELECT checksum = ? FROM graphs WHERE " WHOLE_GRAPH,
                   "tt", checksum.text, read->key.text);
}

/* Filling small pages one fault at a time would take longer than the reading. */
static void prefer_huge_pages(char *block, size_t size) {
    size_t before = -(uintptr_t)block % HUGE_PAGE_BYTES;
    if (size < before + HUGE_PAGE_BYTES) return;
    madvise(block + before, (size - before) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES, MADV_HUGEPAGE);
}

void *store_read(graph_store *store, digest key, size_t size) {
    reading read = {.key = digest_hex(key), .target = malloc(size), .size = size, .checksum = key};
    if (!read.target) return NULL;
    prefer_huge_pages(read.target, size);
    bool works = true;
    while (works && !read.ended) works = store_run(store, read_batch, &read);
    if (works && read.matches > 0 && read.filled == size) return read.target;
    if (works && read.matches >= 0) store_discard(store, key);
    free(read.target);
    return NULL;
}

/* Other graphs may keep a damaged chunk alive, and the graph must not be given it again. */
static int discard_graph(sqlite3 *connection, void *key) {
    int result = sql_run(connection, NULL,
                         "UPDATE chunks SET hash = NULL WHERE id IN (SELECT chunk FROM parts "
                         "WHERE graph = (SELECT id FROM graphs WHERE key = ?1) AND EXISTS "
                         "(SELECT 1 FROM parts AS other WHERE other.chunk = parts.chunk "
                         "AND other.graph != parts.graph))",
                         "t", key);
    return result == SQLITE_OK
               ? sql_run(connection, NULL, "DELETE FROM graphs WHERE key = ?", "t", key)
               : result;
}

void store_discard(graph_store *store, digest key) {
    digest_name name = digest_hex(key);
    store->damaged_graphs++;
    log_message(LOG_WARNING, "graph_damaged",
                "the stored graph %s is damaged, and will be built again", name.text);
    store_run(store, discard_graph, name.text);
}
