#include "core/base/job.h"

#include <pthread.h>

#include "core/base/status.h"

#define MAX_THREADS 256 /* their handles are on the stack */

typedef struct {
    const build_job *job;
    parallel_task *task;
    void *context;
    size_t count;
    double until;
    atomic_size_t taken;
    atomic_int status;
} task_pool;

static void work(task_pool *pool, bool reports) {
    const rvg_build_options *options = pool->job->options;
    for (size_t i; atomic_load(&pool->status) == RVG_OK &&
                   (i = atomic_fetch_add(&pool->taken, 1)) < pool->count;) {
        rvg_status status = cancel_status(options->cancel);
        if (status == RVG_OK) status = pool->task(pool->context, i);
        if (status != RVG_OK) atomic_store(&pool->status, (int)status);
        double from = pool->job->progress;
        if (reports && options->progress)
            options->progress(options->context,
                              from + (pool->until - from) * (i + 1) / pool->count);
    }
}

static void *worker_thread(void *pool) {
    work(pool, false);
    return NULL;
}

rvg_status parallel_for(build_job *job, parallel_task *task, void *context, size_t count,
                        double until) {
    task_pool pool = {job, task, context, count, until, 0, RVG_OK};
    pthread_t threads[MAX_THREADS];
    size_t started = 0;
    while (started + 1 < (size_t)job->options->threads && started + 1 < count &&
           started < MAX_THREADS &&
           pthread_create(&threads[started], NULL, worker_thread, &pool) == 0)
        started++;
    work(&pool, true);
    while (started > 0) pthread_join(threads[--started], NULL);
    job->progress = until;
    if (job->options->progress && atomic_load(&pool.status) == RVG_OK)
        job->options->progress(job->options->context, until);
    return (rvg_status)atomic_load(&pool.status);
}

rvg_status job_reserve(build_job *job, size_t *reserved, size_t bytes) {
    const rvg_build_options *options = job->options;
    ptrdiff_t change = (ptrdiff_t)bytes - (ptrdiff_t)*reserved;
    if (change != 0 && options->reserve) {
        if (!options->reserve(options->context, change) && change > 0) return RVG_OVER_BUDGET;
        atomic_fetch_add(&job->reserved, change);
    }
    *reserved = bytes;
    return cancel_status(options->cancel);
}

void job_release_all(build_job *job) {
    ptrdiff_t reserved = atomic_exchange(&job->reserved, 0);
    if (reserved != 0) job->options->reserve(job->options->context, -reserved);
}
