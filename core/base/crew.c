#include "core/base/crew.h"

#include <pthread.h>

#include "core/base/status.h"

#define MAX_THREADS 256

typedef struct {
    const crew *team;
    crew_task *task;
    void *context;
    size_t count;
    double until;
    atomic_size_t taken;
    atomic_int status;
} shift;

static void work(shift *s, bool reports) {
    const rvg_build_options *options = s->team->options;
    for (size_t i;
         atomic_load(&s->status) == RVG_OK && (i = atomic_fetch_add(&s->taken, 1)) < s->count;) {
        rvg_status status = cancel_status(options->cancel);
        if (status == RVG_OK) status = s->task(s->context, i);
        if (status != RVG_OK) atomic_store(&s->status, (int)status);
        double from = s->team->progress;
        if (reports && options->progress)
            options->progress(options->context, from + (s->until - from) * (i + 1) / s->count);
    }
}

static void *assist(void *s) {
    work(s, false);
    return NULL;
}

rvg_status crew_run(crew *team, crew_task *task, void *context, size_t count, double until) {
    shift s = {team, task, context, count, until, 0, RVG_OK};
    pthread_t threads[MAX_THREADS];
    size_t started = 0;
    while (started + 1 < (size_t)team->options->threads && started + 1 < count &&
           started < MAX_THREADS && pthread_create(&threads[started], NULL, assist, &s) == 0)
        started++;
    work(&s, true);
    while (started > 0) pthread_join(threads[--started], NULL);
    team->progress = until;
    return (rvg_status)atomic_load(&s.status);
}

rvg_status crew_book(crew *team, size_t *booked, size_t bytes) {
    const rvg_build_options *options = team->options;
    ptrdiff_t change = (ptrdiff_t)bytes - (ptrdiff_t)*booked;
    if (change != 0 && options->reserve) {
        if (!options->reserve(options->context, change) && change > 0) return RVG_OVER_BUDGET;
        atomic_fetch_add(&team->reserved, change);
    }
    *booked = bytes;
    return cancel_status(options->cancel);
}

void crew_dismiss(crew *team) {
    ptrdiff_t reserved = atomic_exchange(&team->reserved, 0);
    if (reserved != 0) team->options->reserve(team->options->context, -reserved);
}
