/* What the registry knows of one file, and how it finds that out. Private to the registry. */
#ifndef RVGD_RECORD_H
#define RVGD_RECORD_H

#include "server/base/buffer.h"
#include "server/base/pool.h"
#include "server/environment/registry.h"
#include "server/environment/stamp.h"

typedef enum { FILE_UNREAD, FILE_USABLE, FILE_BROKEN, FILE_MISSING } file_state;

typedef enum {
    RECORD_FREE,
    RECORD_READING, /* a thread reads the file, and is soon done */
    RECORD_PARSING, /* it parses a large one */
} record_activity;

/* Only the thread that has made a record busy changes it, under the registry's lock. But any thread
 * that holds the lock may drop env to save memory. */
typedef struct {
    list link;
    char name[NAME_SIZE];
    record_activity activity;
    task parsing;
    registry *owner;

    /* The file, when it was last read. */
    file_state state;
    file_stamp stamp;
    digest content;
    double read_ms;    /* on clock_ms, from just before */
    problem fault;     /* with FILE_BROKEN */
    double changed_ms; /* when it was first seen broken or missing, if a save may be why; else 0 */
    double failed_ms;  /* when parsing last failed for want of memory */
    bool reported;     /* the fault is in the log */

    /* What a writer in this process is putting in the file, or NULL. Set under the lock alone. */
    environment *expected;
    digest expected_content;

    /* Its last usable content, which outlives a fault so that the graphs do. */
    environment_summary *summary;
    digest usable_content;
    environment *env; /* or NULL */
    size_t env_bytes;
    list use; /* among the records with an env, the least recently used first */
} record;

/* One reading of a file. Starts zeroed. */
typedef struct {
    buffer bytes;
    file_stamp stamp;
    digest content;
    double began_ms;
    int error; /* an errno, or 0 */
} file_reading;

void record_read(const char *folder, const limits *allowed, const char *name, file_reading *read);

/* False, after setting *why, if the reading failed in a way that says nothing about the file. */
bool record_is_conclusive(const char *name, const file_reading *read, problem *why);

/* previous may be NULL. The caller releases the result. NULL after setting *why. */
environment *record_parse(const file_reading *read, const environment *previous,
                          const limits *allowed, rvg_cancel cancel, problem *why);

/* Notes that the file is broken or missing. With may_be_saving, that may soon pass. */
void record_set_fault(record *known, const file_reading *read, const problem *fault,
                      bool may_be_saving);

/* Whether the file is broken or missing, but so newly that it may be in the middle of a save. */
bool record_may_be_saving(const record *known);

/* Says why a broken or missing file gives no environment, to a request that came at asked_ms. */
void record_explain(record *known, double asked_ms, problem *why);

/* From malloc, or NULL. */
environment_summary *record_summarize(const environment *env);

/* About how much memory a parsed environment takes. */
size_t record_estimate_bytes(const environment *env);

#endif
