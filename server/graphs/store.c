#include "server/graphs/store.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "core/rvg.h"
#include "server/base/buffer.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/graphs/database.h"

/* A chunk is hashed while it is still in the processor's cache. */
enum { CHUNK_BYTES = 1 << 19, HUGE_PAGE_BYTES = 1 << 21 };

struct graph_store {
    pthread_mutex_t lock; /* of file and held */
    database file;
    buffer held; /* the keys that may not be evicted, as one text */
    size_t most_bytes;
    atomic_bool usable;
    atomic_size_t bytes, evictions, damaged_graphs, damaged_files, failures;
};

/* The arguments and results of one piece of work. */
typedef struct {
    graph_store *store;
    digest key;
    digest_name name; /* of key */
    stored_graph about;
    const char *source;
    char *target;
    bool found, damaged;
    const graph_use *uses;
    size_t use_count;
} errand;

static bool run(int (*work)(sqlite3 *, void *), errand *args) {
    graph_store *store = args->store;
    args->name = digest_hex(args->key);
    pthread_mutex_lock(&store->lock);
    bool done = database_run(&store->file, work, args);
    store->usable = done;
    store->damaged_files = store->file.set_aside;
    store->failures += !done && !store->file.foreign;
    pthread_mutex_unlock(&store->lock);
    return done;
}

static int count_bytes(sqlite3 *connection, graph_store *store) {
    int64_t bytes = 0;
    int result = sql_run(connection, &bytes,
                         "SELECT (page_count - freelist_count) * page_size "
                         "FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
                         "");
    store->bytes = (size_t)bytes;
    return result;
}

static int make_room(sqlite3 *connection, graph_store *store, size_t bytes) {
    int result = count_bytes(connection, store);
    if (result != SQLITE_OK || store->bytes + bytes <= store->most_bytes || store->held.failed)
        return result;
    const char *held = store->held.size ? store->held.data : "";
    int64_t held_bytes = 0;
    result = sql_run(connection, &held_bytes, "SELECT total(bytes) FROM graphs WHERE instr(?, key)",
                     "t", held);
    if ((size_t)held_bytes > store->most_bytes - bytes) return result;
    while (result == SQLITE_OK && store->bytes + bytes > store->most_bytes) {
        result = sql_run(connection, NULL,
                         "DELETE FROM graphs WHERE id = (SELECT id FROM graphs "
                         "WHERE NOT instr(?, key) ORDER BY used_ms LIMIT 1)",
                         "t", held);
        if (result != SQLITE_OK || sqlite3_changes(connection) == 0) break;
        store->evictions++;
        result = count_bytes(connection, store);
    }
    return result;
}

/* Gives free pages back to the file system. */
static int shrink(sqlite3 *connection, graph_store *store) {
    int result = sql_run(connection, NULL, "PRAGMA incremental_vacuum", "");
    return result == SQLITE_OK ? count_bytes(connection, store) : result;
}

static int tidy(sqlite3 *connection, void *context) {
    errand *args = context;
    int result = sql_run(connection, NULL, "DELETE FROM graphs WHERE format < ?", "i",
                         (int64_t)RVG_GRAPH_FORMAT);
    if (result == SQLITE_OK) result = make_room(connection, args->store, 0);
    return result == SQLITE_OK ? shrink(connection, args->store) : result;
}

graph_store *store_open(const char *path, size_t most_bytes) {
    graph_store *store = calloc(1, sizeof *store);
    if (!store) return NULL;
    pthread_mutex_init(&store->lock, NULL);
    store->file.path = path;
    store->most_bytes = most_bytes;
    run(tidy, &(errand){.store = store});
    return store;
}

void store_close(graph_store *store) {
    if (!store) return;
    database_close(&store->file);
    buffer_free(&store->held);
    free(store);
}

static int find_graph(sqlite3 *connection, void *context) {
    errand *args = context;
    sqlite3_stmt *row;
    int result = sql_prepare(connection, &row, "SELECT bytes, build_ms FROM graphs WHERE key = ?",
                             "t", args->name.text);
    if (result == SQLITE_OK) result = sqlite3_step(row);
    args->found = result == SQLITE_ROW;
    if (args->found)
        args->about =
            (stored_graph){(size_t)sqlite3_column_int64(row, 0), sqlite3_column_double(row, 1)};
    sqlite3_finalize(row);
    if (args->found && args->about.size > args->store->bytes)
        return count_bytes(connection, args->store);
    return result == SQLITE_ROW || result == SQLITE_DONE ? SQLITE_OK : result;
}

bool store_find(graph_store *store, digest key, stored_graph *found) {
    errand args = {.store = store, .key = key};
    if (!run(find_graph, &args) || !args.found) return false;
    *found = args.about;
    if (found->size > 0 && found->size <= store->bytes) return true;
    store_discard(store, key);
    return false;
}

/* Reads straight into the target, from *filled on. A chunk that does not fit is left out. */
static int read_chunk(sqlite3 *connection, int64_t id, errand *args, size_t *filled, digest *sum) {
    sqlite3_blob *chunk;
    int result = sqlite3_blob_open(connection, "main", "chunks", "data", id, false, &chunk);
    int size = result == SQLITE_OK ? sqlite3_blob_bytes(chunk) : 0;
    if (size > 0 && (size_t)size <= args->about.size - *filled) {
        result = sqlite3_blob_read(chunk, args->target + *filled, size, 0);
        *sum = digest_join(*sum, digest_of(args->target + *filled, (size_t)size));
        *filled += (size_t)size;
    }
    sqlite3_blob_close(chunk);
    return result;
}

static int read_graph(sqlite3 *connection, void *context) {
    errand *args = context;
    sqlite3_stmt *rows;
    size_t filled = 0;
    digest sum = args->key;
    int result = sql_prepare(connection, &rows,
                             "SELECT chunks.id FROM graphs JOIN chunks ON graph = graphs.id "
                             "WHERE key = ? ORDER BY position",
                             "t", args->name.text);
    while (result == SQLITE_OK && (result = sqlite3_step(rows)) == SQLITE_ROW)
        result = read_chunk(connection, sqlite3_column_int64(rows, 0), args, &filled, &sum);
    sqlite3_finalize(rows);
    if (result != SQLITE_DONE) return result;

    int64_t matches = -1; /* stays so if the graph has gone meanwhile */
    digest_name checksum = digest_hex(sum);
    result = sql_run(connection, &matches, "SELECT checksum = ? FROM graphs WHERE key = ?", "tt",
                     checksum.text, args->name.text);
    args->found = matches > 0 && filled == args->about.size;
    args->damaged = matches >= 0 && !args->found;
    return result;
}

/* Filling small pages one fault at a time would take longer than the reading. */
static void prefer_huge_pages(char *block, size_t size) {
    size_t before = -(uintptr_t)block % HUGE_PAGE_BYTES;
    if (size < before + HUGE_PAGE_BYTES) return;
    madvise(block + before, (size - before) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES, MADV_HUGEPAGE);
}

void *store_read(graph_store *store, digest key, size_t size) {
    errand args = {.store = store, .key = key, .about.size = size, .target = malloc(size)};
    if (!args.target) return NULL;
    prefer_huge_pages(args.target, size);
    bool read = run(read_graph, &args);
    if (read && args.found) return args.target;
    if (read && args.damaged) store_discard(store, key);
    free(args.target);
    return NULL;
}

static int delete_graph(sqlite3 *connection, void *context) {
    const errand *args = context;
    return sql_run(connection, NULL, "DELETE FROM graphs WHERE key = ?", "t", args->name.text);
}

void store_discard(graph_store *store, digest key) {
    store->damaged_graphs++;
    log_message(LOG_WARNING, "graph_damaged",
                "the stored graph %s is damaged, and will be built again", digest_hex(key).text);
    run(delete_graph, &(errand){.store = store, .key = key});
}

static int insert_graph(sqlite3 *connection, const errand *args) {
    int result = sql_run(connection, NULL,
                         "INSERT INTO graphs (key, format, bytes, checksum, build_ms, used_ms) "
                         "VALUES (?, ?, ?, '', ?, ?)",
                         "tiidd", args->name.text, (int64_t)RVG_GRAPH_FORMAT,
                         (int64_t)args->about.size, args->about.build_ms, clock_wall_ms());
    if (result != SQLITE_OK) return result;
    int64_t id = sqlite3_last_insert_rowid(connection);
    digest sum = args->key;
    sqlite3_stmt *insert;
    result = sql_prepare(connection, &insert,
                         "INSERT INTO chunks (graph, position, data) VALUES (?, ?, ?)", "i", id);
    for (size_t done = 0; result == SQLITE_OK && done < args->about.size; done += CHUNK_BYTES) {
        size_t size = args->about.size - done < CHUNK_BYTES ? args->about.size - done : CHUNK_BYTES;
        sum = digest_join(sum, digest_of(args->source + done, size));
        sqlite3_bind_int64(insert, 2, (int64_t)(done / CHUNK_BYTES));
        sqlite3_bind_blob(insert, 3, args->source + done, (int)size, SQLITE_STATIC);
        sqlite3_step(insert);
        result = sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
    if (result != SQLITE_OK) return result;
    digest_name checksum = digest_hex(sum);
    return sql_run(connection, NULL, "UPDATE graphs SET checksum = ? WHERE id = ?", "ti",
                   checksum.text, id);
}

/* With an allowance for the pages that hold it only in part. */
static size_t room_for(size_t size) {
    return size + size / 16 + 65536;
}

static int write_graph(sqlite3 *connection, void *context) {
    errand *args = context;
    /* Pages that were freed in an earlier transaction are reused without being journalled. */
    int result = delete_graph(connection, args);
    if (result == SQLITE_OK)
        result = make_room(connection, args->store, room_for(args->about.size));
    if (result != SQLITE_OK) return result;
    if (args->store->bytes + room_for(args->about.size) <= args->store->most_bytes) {
        result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
        if (result == SQLITE_OK) result = delete_graph(connection, args);
        if (result == SQLITE_OK) result = insert_graph(connection, args);
        if (result == SQLITE_OK) result = sql_run(connection, NULL, "COMMIT", "");
    }
    return result == SQLITE_OK ? shrink(connection, args->store) : result;
}

void store_write(graph_store *store, digest key, const void *blob, stored_graph about) {
    if (room_for(about.size) <= store->most_bytes)
        run(write_graph, &(errand){.store = store, .key = key, .source = blob, .about = about});
    else if (store->most_bytes > 0)
        log_message(LOG_WARNING, "graph_not_stored",
                    "a graph of %zu bytes is too large for --store-mb", about.size);
}

static int note_uses(sqlite3 *connection, void *context) {
    const errand *args = context;
    int result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
    for (size_t i = 0; result == SQLITE_OK && i < args->use_count; i++) {
        digest_name name = digest_hex(args->uses[i].key);
        result = sql_run(connection, NULL, "UPDATE graphs SET used_ms = ? WHERE key = ?", "dt",
                         args->uses[i].used_ms, name.text);
    }
    return result == SQLITE_OK ? sql_run(connection, NULL, "COMMIT", "") : result;
}

void store_note_uses(graph_store *store, const graph_use *uses, size_t count) {
    pthread_mutex_lock(&store->lock);
    buffer_free(&store->held);
    for (size_t i = 0; i < count; i++)
        if (uses[i].held) buffer_format(&store->held, "%s ", digest_hex(uses[i].key).text);
    pthread_mutex_unlock(&store->lock);
    if (count) run(note_uses, &(errand){.store = store, .uses = uses, .use_count = count});
}

store_statistics store_measure(graph_store *store) {
    return (store_statistics){store->usable, store->bytes, store->evictions,
                              store->damaged_graphs + store->damaged_files, store->failures};
}
