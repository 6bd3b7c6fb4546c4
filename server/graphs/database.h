/* The SQLite file behind the store: opening, migrating, and replacing it when it is damaged. */
#ifndef RVGD_DATABASE_H
#define RVGD_DATABASE_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts zeroed but for path. For one thread at a time. */
typedef struct {
    const char *path;
    sqlite3 *connection; /* NULL while the file cannot be used */
    bool foreign;        /* a newer version's or another program's, and so only looked at */
    bool reported;       /* the log says so */
    bool ours;           /* when it was last opened */
    size_t set_aside;    /* damaged files so far */
} database;

/* Runs work, which returns an SQLite result code, opening the file first if need be. If the file
 * proves damaged or gone, a new one takes its place and work runs once more. Logs failures. */
bool database_run(database *file, int (*work)(sqlite3 *connection, void *context), void *context);
void database_close(database *file);

/* Deletes the file, if it is known to be ours. The next use makes a new one. */
bool database_remove(database *file);

int database_drop_old_formats(sqlite3 *connection);

/* Prepares sql and binds one argument for each letter of types: i for int64_t, d for double, t for
 * text, and b for bytes and their size_t; the last two must outlive the statement. The caller
 * finalizes *statement, even after a failure. */
int sql_prepare(sqlite3 *connection, sqlite3_stmt **statement, const char *sql, const char *types,
                ...);

/* The same, run to its end. With first not NULL, that gets the first column of the last row. */
int sql_run(sqlite3 *connection, int64_t *first, const char *sql, const char *types, ...);

#endif
