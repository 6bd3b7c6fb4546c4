/* A build's threads, memory budget, progress and cancelling. */
#ifndef CORE_BASE_CREW_H
#define CORE_BASE_CREW_H

#include <stdatomic.h>

#include "core/rvg.h"

typedef struct {
    const rvg_build_options *options;
    atomic_ptrdiff_t reserved;
    double progress;
} crew;

typedef rvg_status crew_task(void *context, size_t index);

/* Runs the task for each index below count, in any order, while progress rises to `until`. Stops
 * at the first failure. A thread that cannot be started is done without. */
rvg_status crew_run(crew *team, crew_task *task, void *context, size_t count, double until);

/* Brings *booked, the budget's share of one user, to bytes. Also notices cancelling. */
rvg_status crew_book(crew *team, size_t *booked, size_t bytes);

/* Gives back all that is booked. */
void crew_dismiss(crew *team);

#endif
