/* Writing graphs to the store, and making room there. */
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "core/rvg.h"
#include "server/base/clock.h"
#include "server/base/limits.h"
#include "server/base/log.h"
#include "server/graphs/store_file.h"

/* The store leaves this much of its disk free, or this share if that is less, since the
 * environments may be on the same one. */
#define DISK_RESERVE (256 * MEGABYTE)
enum { DISK_RESERVE_SHARE = 4 };

enum {
    CHUNK_BYTES = 1 << 19, /* a larger part is cut; this much stays in the processor's cache */
    BATCH_CHUNKS = 256,
};

/* ---- Room ---- */

/* With an allowance for the pages that hold it only in part. */
static size_t room_for(size_t size) {
    return size + size / 16 + 65536;
}

/* The size that the database may have, by --store-mb and by its disk. */
static size_t allowed_bytes(const graph_store *store) {
    struct statvfs disk;
    struct stat file;
    if (statvfs(store->file.path, &disk) != 0 || disk.f_blocks == 0 ||
        stat(store->file.path, &file) != 0)
        return store->most_bytes;
    size_t reserve = disk.f_blocks * disk.f_frsize / DISK_RESERVE_SHARE;
    if (reserve > DISK_RESERVE) reserve = DISK_RESERVE;
    size_t available = disk.f_bavail * disk.f_frsize + (size_t)file.st_size;
    available = available > reserve ? available - reserve : 0;
    return available < store->most_bytes ? available : store->most_bytes;
}

static const char *held_keys(const graph_store *store) {
    return store->held.size ? store->held.data : "";
}

/* Evicts until bytes more would fit, but no graph that is held or has the spared key. */
static int make_room(sqlite3 *connection, graph_store *store, size_t bytes, const char *spared,
                     bool *fits) {
    size_t most = allowed_bytes(store);
    int result = store_count_bytes(connection, store);
    while (result == SQLITE_OK && store->bytes + bytes > most && !store->held.failed) {
        result = sql_run(connection, NULL,
                         "DELETE FROM graphs WHERE id = (SELECT id FROM graphs "
                         "WHERE NOT instr(?, key) AND key != ? ORDER BY used_ms LIMIT 1)",
                         "tt", held_keys(store), spared);
        if (result != SQLITE_OK || sqlite3_changes(connection) == 0) break;
        store->evictions++;
        result = store_count_bytes(connection, store);
    }
    *fits = store->bytes + bytes <= most;
    return result;
}

/* Gives free pages back to the file system. */
static int shrink(sqlite3 *connection, graph_store *store) {
    int result = sql_run(connection, NULL, "PRAGMA incremental_vacuum", "");
    return result == SQLITE_OK ? store_count_bytes(connection, store) : result;
}

int store_tidy(sqlite3 *connection, void *context) {
    bool fits;
    int result = database_drop_old_formats(connection);
    if (result == SQLITE_OK) result = make_room(connection, context, 0, "", &fits);
    return result == SQLITE_OK ? shrink(connection, context) : result;
}

bool store_give_way(graph_store *store, const char *folder) {
    struct stat file, other;
    if (stat(store->file.path, &file) != 0 || stat(folder, &other) != 0 ||
        file.st_dev != other.st_dev)
        return false;
    size_t evictions = store->evictions;
    if (store_run(store, store_tidy, store) && store->evictions > evictions) return true;
    /* The reserve is too small, or the disk too full even for the journal of an eviction. */
    pthread_mutex_lock(&store->lock);
    bool removed = database_remove(&store->file);
    if (removed) store->bytes = 0;
    pthread_mutex_unlock(&store->lock);
    if (removed)
        log_message(LOG_WARNING, "store_emptied",
                    "the disk is full, so the graph cache %s is removed to make room for a map",
                    store->file.path);
    return removed;
}

/* ---- Writing ---- */

typedef struct {
    const char *bytes;
    size_t size;
    digest_name hash;
} chunk;

typedef struct {
    graph_store *store;
    digest_name key;
    char
        mark[64]; /* the row's checksum until it is whole: another process may write the same key */
    stored_graph about;
    blob_parts blob;
    size_t part, offset; /* where the next batch starts */
    digest checksum;
    chunk batch[BATCH_CHUNKS];
    size_t batch_count;
    int64_t position; /* of the batch's first chunk */
    bool fits;
} writing;

static int begin_graph(sqlite3 *connection, void *context) {
    writing *write = context;
    int64_t held_bytes = 0;
    int result = sql_run(connection, &held_bytes,
                         "SELECT total(bytes) FROM graphs WHERE instr(?1, key) AND key != ?2", "tt",
                         held_keys(write->store), write->key.text);
    write->fits = (size_t)held_bytes + room_for(write->about.size) <= allowed_bytes(write->store);
    if (result != SQLITE_OK || !write->fits) return result;
    result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
    if (result == SQLITE_OK)
        result =
            sql_run(connection, NULL, "DELETE FROM graphs WHERE key = ?", "t", write->key.text);
    if (result == SQLITE_OK)
        result = sql_run(connection, NULL,
                         "INSERT INTO graphs (key, format, bytes, checksum, build_ms, used_ms) "
                         "VALUES (?, ?, ?, ?, ?, ?)",
                         "tiitdd", write->key.text, (int64_t)RVG_GRAPH_FORMAT,
                         (int64_t)write->about.size, write->mark, write->about.build_ms,
                         clock_wall_ms());
    return result == SQLITE_OK ? sql_run(connection, NULL, "COMMIT", "") : result;
}

/* Finds the chunk, or adds it. find selects an id by a hash. */
static int keep_chunk(sqlite3_stmt *find, graph_store *store, const chunk *piece, int64_t *id) {
    sqlite3_bind_text(find, 1, piece->hash.text, -1, SQLITE_STATIC);
    bool found = sqlite3_step(find) == SQLITE_ROW;
    if (found) *id = sqlite3_column_int64(find, 0);
    int result = sqlite3_reset(find);
    if (found || result != SQLITE_OK) return result;
    sqlite3 *connection = sqlite3_db_handle(find);
    result = sql_run(connection, NULL, "INSERT INTO chunks (hash, data) VALUES (?, ?)", "tb",
                     piece->hash.text, piece->bytes, piece->size);
    *id = sqlite3_last_insert_rowid(connection);
    store->written_bytes += piece->size;
    return result;
}

static int add_parts(sqlite3 *connection, const writing *write, int64_t graph) {
    sqlite3_stmt *find, *insert = NULL;
    int result = sql_prepare(connection, &find, "SELECT id FROM chunks WHERE hash = ?", "");
    if (result == SQLITE_OK)
        result =
            sql_prepare(connection, &insert,
                        "INSERT INTO parts (graph, position, chunk) VALUES (?, ?, ?)", "i", graph);
    for (size_t i = 0; result == SQLITE_OK && i < write->batch_count; i++) {
        int64_t id;
        result = keep_chunk(find, write->store, &write->batch[i], &id);
        if (result != SQLITE_OK) break;
        sqlite3_bind_int64(insert, 2, write->position + (int64_t)i);
        sqlite3_bind_int64(insert, 3, id);
        sqlite3_step(insert);
        result = sqlite3_reset(insert);
    }
    sqlite3_finalize(find);
    sqlite3_finalize(insert);
    return result;
}

static int write_batch(sqlite3 *connection, void *context) {
    writing *write = context;
    size_t bytes = 0;
    for (size_t i = 0; i < write->batch_count; i++) bytes += write->batch[i].size;
    /* Pages that were freed in an earlier transaction are reused without being journalled. */
    int result =
        make_room(connection, write->store, room_for(bytes), write->key.text, &write->fits);
    if (result != SQLITE_OK || !write->fits) return result;

    int64_t graph = 0;
    result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
    if (result == SQLITE_OK)
        result = sql_run(connection, &graph, "SELECT id FROM graphs WHERE key = ? AND checksum = ?",
                         "tt", write->key.text, write->mark);
    if (result == SQLITE_OK && graph) result = add_parts(connection, write, graph);
    return result == SQLITE_OK ? sql_run(connection, NULL, "COMMIT", "") : result;
}

static int end_graph(sqlite3 *connection, void *context) {
    writing *write = context;
    digest_name checksum = digest_hex(write->checksum);
    int result =
        write->fits ? sql_run(connection, NULL,
                              "UPDATE graphs SET checksum = ? WHERE key = ? AND checksum = ?",
                              "ttt", checksum.text, write->key.text, write->mark)
                    : sql_run(connection, NULL, "DELETE FROM graphs WHERE key = ? AND checksum = ?",
                              "tt", write->key.text, write->mark);
    return result == SQLITE_OK ? shrink(connection, write->store) : result;
}

/* False if nothing is left. */
static bool cut_batch(writing *write) {
    write->position += (int64_t)write->batch_count;
    write->batch_count = 0;
    for (size_t done = 0; write->part < write->blob.count && done < BATCH_BYTES &&
                          write->batch_count < BATCH_CHUNKS;) {
        size_t size;
        const char *part = write->blob.part(write->blob.context, write->part, &size);
        size_t length = size - write->offset < CHUNK_BYTES ? size - write->offset : CHUNK_BYTES;
        if (length == 0) {
            write->part++;
            write->offset = 0;
            continue;
        }
        digest hash = digest_of(part + write->offset, length);
        write->checksum = digest_join(write->checksum, hash);
        write->batch[write->batch_count++] =
            (chunk){part + write->offset, length, digest_hex(hash)};
        write->offset += length;
        done += length;
    }
    return write->batch_count > 0;
}

void store_write(graph_store *store, digest key, blob_parts blob, double build_ms) {
    if (store->most_bytes == 0) return;
    writing write = {.store = store,
                     .key = digest_hex(key),
                     .about.build_ms = build_ms,
                     .blob = blob,
                     .checksum = key};
    for (size_t i = 0, size; i < blob.count; i++) {
        blob.part(blob.context, i, &size);
        write.about.size += size;
    }
    snprintf(write.mark, sizeof write.mark, "writing %d %.3f", (int)getpid(), clock_wall_ms());
    if (!store_run(store, begin_graph, &write)) return;
    bool works = true;
    while (works && write.fits && cut_batch(&write)) works = store_run(store, write_batch, &write);
    if (works && !write.fits)
        log_message(LOG_WARNING, "graph_not_stored",
                    "a graph of %zu bytes is too large for --store-mb, or for the free disk",
                    write.about.size);
    write.fits &= works;
    store_run(store, end_graph, &write);
}

/* ---- Uses ---- */

typedef struct {
    graph_store *store;
    digest_name key;
} removal;

static int remove_graph(sqlite3 *connection, void *context) {
    removal *old = context;
    int result = sql_run(connection, NULL, "DELETE FROM graphs WHERE key = ?", "t", old->key.text);
    return result == SQLITE_OK ? shrink(connection, old->store) : result;
}

void store_remove(graph_store *store, digest key) {
    store_run(store, remove_graph, &(removal){store, digest_hex(key)});
}

typedef struct {
    const graph_use *items;
    size_t count;
} use_list;

static int note_uses(sqlite3 *connection, void *context) {
    const use_list *uses = context;
    int result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
    for (size_t i = 0; result == SQLITE_OK && i < uses->count; i++) {
        digest_name name = digest_hex(uses->items[i].key);
        result = sql_run(connection, NULL, "UPDATE graphs SET used_ms = ? WHERE key = ?", "dt",
                         uses->items[i].used_ms, name.text);
    }
    return result == SQLITE_OK ? sql_run(connection, NULL, "COMMIT", "") : result;
}

void store_note_uses(graph_store *store, const graph_use *uses, size_t count) {
    pthread_mutex_lock(&store->lock);
    buffer_free(&store->held);
    for (size_t i = 0; i < count; i++)
        if (uses[i].held) buffer_format(&store->held, "%s ", digest_hex(uses[i].key).text);
    pthread_mutex_unlock(&store->lock);
    if (count) store_run(store, note_uses, &(use_list){uses, count});
}
