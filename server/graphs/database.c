#include "server/graphs/database.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/rvg.h"
#include "server/base/asset.h"
#include "server/base/files.h"
#include "server/base/log.h"

#define APPLICATION_ID 1920362340 /* "rvgd" */
enum { BUSY_TIMEOUT_MS = 1000 };  /* for another process that shares the file */

/* A rollback journal writes a new blob once, where a write-ahead log would write it twice, and it
 * keeps the file whole if the process is killed. Nothing is flushed to the disk: what a power cut
 * damages is noticed and built again. The first two settings act only on a new file. */
static const char settings[] =
    "PRAGMA page_size = 32768; PRAGMA auto_vacuum = INCREMENTAL;"
    "PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF; PRAGMA foreign_keys = ON;"
    "PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY";

static int prepare(sqlite3 *connection, sqlite3_stmt **statement, const char *sql,
                   const char *types, va_list arguments) {
    int result = sqlite3_prepare_v2(connection, sql, -1, statement, NULL);
    for (int i = 0; result == SQLITE_OK && types[i]; i++) {
        if (types[i] == 'i') {
            result = sqlite3_bind_int64(*statement, i + 1, va_arg(arguments, int64_t));
        } else if (types[i] == 'd') {
            result = sqlite3_bind_double(*statement, i + 1, va_arg(arguments, double));
        } else if (types[i] == 'b') {
            const char *bytes = va_arg(arguments, const char *);
            result = sqlite3_bind_blob64(*statement, i + 1, bytes, va_arg(arguments, size_t),
                                         SQLITE_STATIC);
        } else {
            result = sqlite3_bind_text(*statement, i + 1, va_arg(arguments, const char *), -1,
                                       SQLITE_STATIC);
        }
    }
    return result;
}

int sql_prepare(sqlite3 *connection, sqlite3_stmt **statement, const char *sql, const char *types,
                ...) {
    va_list arguments;
    va_start(arguments, types);
    int result = prepare(connection, statement, sql, types, arguments);
    va_end(arguments);
    return result;
}

int sql_run(sqlite3 *connection, int64_t *first, const char *sql, const char *types, ...) {
    sqlite3_stmt *statement;
    va_list arguments;
    va_start(arguments, types);
    int result = prepare(connection, &statement, sql, types, arguments);
    va_end(arguments);
    while (result == SQLITE_OK || result == SQLITE_ROW) {
        result = sqlite3_step(statement);
        if (result == SQLITE_ROW && first) *first = sqlite3_column_int64(statement, 0);
    }
    sqlite3_finalize(statement);
    return result == SQLITE_DONE ? SQLITE_OK : result;
}

/* The number of schema/NNN_name.sql, or 0 for another asset. */
static long migration_number(const asset *file) {
    static const char folder[] = "schema/";
    if (strncmp(file->path, folder, strlen(folder)) != 0) return 0;
    return strtol(file->path + strlen(folder), NULL, 10);
}

int database_drop_old_formats(sqlite3 *connection) {
    return sql_run(connection, NULL, "DELETE FROM graphs WHERE format < ?", "i",
                   (int64_t)RVG_GRAPH_FORMAT);
}

/* Another process may have run the migration since the version was read. */
static int run_migration(sqlite3 *connection, const asset *file) {
    int64_t version = 0;
    int result = sql_run(connection, NULL, "BEGIN IMMEDIATE", "");
    if (result == SQLITE_OK) result = sql_run(connection, &version, "PRAGMA user_version", "");
    if (result == SQLITE_OK && version < migration_number(file)) {
        char *sql = sqlite3_mprintf("%s; PRAGMA application_id = %d; PRAGMA user_version = %ld",
                                    file->data, APPLICATION_ID, migration_number(file));
        result = sql ? sqlite3_exec(connection, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
        sqlite3_free(sql);
    }
    return result == SQLITE_OK ? sql_run(connection, NULL, "COMMIT", "") : result;
}

static int migrate(sqlite3 *connection, int64_t version) {
    /* So that no migration copies what is of no more use. */
    int result = version > 0 ? database_drop_old_formats(connection) : SQLITE_OK;
    for (const asset *file = asset_table; file->path && result == SQLITE_OK; file++)
        if (migration_number(file) > version) result = run_migration(connection, file);
    return result;
}

/* Reads whose file this is, and writes nothing. */
static int identify(database *file, int64_t *version) {
    long newest = 0;
    for (const asset *each = asset_table; each->path; each++)
        if (migration_number(each) > newest) newest = migration_number(each);

    int64_t application = 0, tables = 0, format = 0;
    int result = sql_run(file->connection, version, "PRAGMA user_version", "");
    if (result == SQLITE_OK)
        result = sql_run(file->connection, &application, "PRAGMA application_id", "");
    if (result == SQLITE_OK && *version <= newest && application != APPLICATION_ID)
        result = sql_run(file->connection, &tables, "SELECT count(*) FROM sqlite_master", "");
    if (result == SQLITE_OK && *version > 0 && *version <= newest && application == APPLICATION_ID)
        result = sql_run(file->connection, &format,
                         "SELECT max(format) FROM graphs WHERE typeof(format) = 'integer'", "");
    if (result != SQLITE_OK) return result;
    file->ours = *version <= newest && format <= RVG_GRAPH_FORMAT && tables == 0;
    if (file->ours) return *version < 0 ? SQLITE_CORRUPT : SQLITE_OK;

    file->foreign = true;
    if (!file->reported)
        log_message(LOG_WARNING, "store_foreign",
                    "%s belongs to %s; it is left untouched, and graphs are kept in memory only",
                    file->path, tables ? "another program" : "a newer rvgd");
    file->reported = true;
    return SQLITE_CANTOPEN;
}

static int open_file(database *file) {
    file->foreign = file->ours = false;
    file_make_parents(file->path);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    int result = sqlite3_open_v2(file->path, &file->connection, flags, NULL);
    if (result != SQLITE_OK) return result;
    sqlite3_extended_result_codes(file->connection, true);
    sqlite3_busy_timeout(file->connection, BUSY_TIMEOUT_MS);
    sqlite3_db_config(file->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);

    int64_t version = 0;
    result = identify(file, &version);
    if (file->ours) file->reported = false;
    if (result == SQLITE_OK) result = sqlite3_exec(file->connection, settings, NULL, NULL, NULL);
    return result == SQLITE_OK ? migrate(file->connection, version) : result;
}

void database_close(database *file) {
    sqlite3_close_v2(file->connection);
    file->connection = NULL;
}

bool database_remove(database *file) {
    if (!file->ours) return false;
    database_close(file);
    file->ours = false;
    return unlink(file->path) == 0;
}

static bool means_damage(int result) {
    /* The statements are right for the schema, so an error in one says that the schema is not. */
    int kind = result & 0xFF;
    return kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB || kind == SQLITE_ERROR ||
           kind == SQLITE_CONSTRAINT || kind == SQLITE_MISMATCH || kind == SQLITE_TOOBIG;
}

static bool set_aside(database *file) {
    static const char *const companions[] = {"-journal", "-wal", "-shm"};
    char other[PATH_MAX];
    snprintf(other, sizeof other, "%s.damaged", file->path);
    if (rename(file->path, other) != 0) return false;
    file->set_aside++;
    log_message(LOG_WARNING, "store_damaged", "the graph cache is damaged; it is set aside as %s",
                other);
    for (size_t i = 0; i < sizeof companions / sizeof *companions; i++) {
        snprintf(other, sizeof other, "%s%s", file->path, companions[i]);
        unlink(other);
    }
    return true;
}

/* Closes the file, which rolls back, and says whether to try again. */
static bool recover(database *file, int result) {
    int64_t version;
    /* A newer version that shares the file may have migrated it since it was opened. */
    if (result == SQLITE_ERROR && !file->foreign) identify(file, &version);
    database_close(file);
    /* A file that was foreign may only be busy now: it is never set aside. */
    if (file->foreign || file->reported) return false;
    if (result == SQLITE_READONLY_DBMOVED || (means_damage(result) && set_aside(file))) return true;
    log_message(LOG_WARNING, "store_failed", "%s: %s; planning goes on without it", file->path,
                sqlite3_errstr(result));
    return false;
}

bool database_run(database *file, int (*work)(sqlite3 *connection, void *context), void *context) {
    for (int attempt = 0; attempt < 2; attempt++) {
        int result = file->connection ? SQLITE_OK : open_file(file);
        if (result == SQLITE_OK) result = work(file->connection, context);
        if (result == SQLITE_OK) return true;
        if (!recover(file, result)) break;
    }
    return false;
}
