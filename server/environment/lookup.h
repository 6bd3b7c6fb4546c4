/* One look-up in the registry: from its record if that is current, or else by reading the file.
 * Private to the registry. */
#ifndef RVGD_LOOKUP_H
#define RVGD_LOOKUP_H

#include <pthread.h>

#include "server/environment/table.h"

struct registry {
    const char *folder;
    const limits *allowed;
    registry_observer observer;
    pool *parsers;
    atomic_bool cancelled;
    atomic_bool started; /* the folder has been read once */

    pthread_mutex_t lock;
    pthread_cond_t activity_changed;
    record_table records;
};

/* What a look-up is after, and what it got. */
typedef struct {
    const char *name;
    double asked_ms;       /* 0 if it may wait for parsing */
    bool trusts_status;    /* or else the file is read, even if it looks the same */
    arena *summary_memory; /* if a summary will do: where to copy it to */
    problem *why;

    environment *env;
    environment_summary *summary;
} lookup;

/* Returns search with its results, or with none after setting *search.why. */
lookup lookup_run(registry *envs, lookup search);

#endif
