/* The environments folder: NAME.json files, which other processes may read and write too. */
#ifndef RVGD_FOLDER_H
#define RVGD_FOLDER_H

#include <limits.h>

#include "core/rvg.h"
#include "server/base/arena.h"
#include "server/base/limits.h"
#include "server/base/problem.h"

typedef struct {
    char text[PATH_MAX];
} file_path;

file_path folder_path(const char *folder, const char *name);

/* The size of the largest file that is read. */
size_t folder_most_bytes(const limits *allowed);
bool folder_admits(const limits *allowed, size_t file_bytes, problem *why);

typedef struct {
    const char *name; /* need not be a valid one */
    bool misspelled;  /* it ends in .JSON or the like, so no look-up finds it */
} folder_entry;

typedef struct {
    folder_entry *items; /* by name */
    size_t count;
} folder_listing;

bool folder_list(const char *folder, arena *memory, folder_listing *files, problem *why);
bool folder_lists(const folder_listing *files, const char *name);

/* The sole right to change one file, among all threads and processes. It is a lock on the hidden
 * draft that becomes the file, so it leaves nothing behind and ends with a killed process. */
typedef struct {
    const char *folder;
    file_path file, draft;
    int descriptor;
    bool published; /* the draft has become the file */
} file_claim;

/* Waits for the claim. The caller releases it after success. */
bool folder_claim(const char *folder, const char *name, rvg_cancel cancel, file_claim *claim,
                  problem *why);

/* Each happens whole or not at all, and is on the disk when it returns. */
bool folder_replace(file_claim *claim, const char *bytes, size_t size, problem *why);
bool folder_remove(file_claim *claim, problem *why);
void folder_release(file_claim *claim);

/* Creates the folder if it is missing, and removes the drafts of writers that died. */
bool folder_open(const char *folder, problem *why);

#endif
