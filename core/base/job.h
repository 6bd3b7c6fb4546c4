/* What the steps of one build share: its threads, memory budget, progress and cancelling. */
#ifndef CORE_BASE_JOB_H
#define CORE_BASE_JOB_H

#include <stdatomic.h>

#include "core/rvg.h"

typedef struct {
    const rvg_build_options *options;
    atomic_ptrdiff_t reserved;
    double progress;
} build_job;

typedef rvg_status parallel_task(void *context, size_t index);

/* Runs the task for each index below count, in any order, while progress rises to `until`. Stops
 * at the first failure. If a thread cannot be started, the others do its share. */
rvg_status parallel_for(build_job *job, parallel_task *task, void *context, size_t count,
                        double until);

/* Changes one user's share of the memory budget from *reserved to bytes, and polls for cancelling.
 */
rvg_status job_reserve(build_job *job, size_t *reserved, size_t bytes);

/* Gives the whole reservation back. */
void job_release_all(build_job *job);

#endif
