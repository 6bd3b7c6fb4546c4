#include "server/graphs/factory.h"

#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/limits.h"

/* Two of each, so that one long job does not hold up every short one. */
enum { LOADERS = 2, BUILDERS = 2 };

/* Each time this much has been built or loaded, free memory is handed back to the system: the
 * scratch of builds, and the holes that evicted graphs leave. */
#define TRIM_AFTER (4 * MEGABYTE)

struct graph_factory {
    graph_store *store;
    int build_threads;
    factory_client client;
    pool *loaders, *builders;
    atomic_size_t running_builds, untrimmed_bytes;
    pthread_rwlock_t sharing; /* builds share it, but for one that needs all the memory */
};

static bool reserve(void *context, ptrdiff_t bytes) {
    graph_job *job = context;
    const factory_client *client = &job->factory->client;
    room_answer answer = client->reserve(client->context, job, bytes);
    if (answer == ROOM_CROWDED) job->crowded = true;
    return answer == ROOM_GRANTED;
}

static bool is_cancelled(void *context) {
    return ((graph_job *)context)->cancelled;
}

static void report_progress(void *context, double fraction) {
    graph_job *job = context;
    double known = job->progress;
    while (fraction > known && !atomic_compare_exchange_weak(&job->progress, &known, fraction)) {
    }
}

/* Turns the room that the job holds into room for its graph, or gives up both. */
static void settle(graph_job *job, size_t reserved) {
    size_t needed = job->graph ? rvg_graph_describe(job->graph).bytes : 0;
    if (reserve(job, (ptrdiff_t)needed - (ptrdiff_t)reserved)) return;
    reserve(job, -(ptrdiff_t)reserved);
    rvg_graph_release(job->graph);
    job->graph = NULL;
    job->status = RVG_OVER_BUDGET;
}

static bool load(graph_job *job) {
    graph_store *store = job->factory->store;
    stored_graph found;
    if (job->cancelled || !store_find(store, job->key, &found) ||
        !reserve(job, (ptrdiff_t)found.size))
        return false;
    void *blob = store_read(store, job->key, found.size);
    if (blob) {
        job->status = rvg_graph_load(job->map, job->robot, blob, found.size, &job->graph);
        if (job->status != RVG_OK) job->graph = NULL;
        if (job->status == RVG_BAD_BLOB) store_discard(store, job->key);
    }
    settle(job, found.size);
    job->build_ms = found.build_ms;
    job->loaded = job->graph != NULL;
    return job->loaded;
}

static void build(graph_job *job) {
    rvg_build_options options = rvg_default_build_options();
    options.resolution = job->resolution;
    options.threads = job->factory->build_threads;
    options.cancel = (rvg_cancel){is_cancelled, job};
    options.reserve = reserve;
    options.progress = report_progress;
    options.context = job;

    double began = clock_ms();
    job->status = job->cancelled ? RVG_CANCELLED
                                 : rvg_graph_build(job->map, job->robot, &options, &job->graph);
    job->build_ms = clock_ms() - began;
    if (job->status != RVG_OK) job->graph = NULL;
    settle(job, 0);
}

static void finish(graph_job *job) {
    graph_factory *factory = job->factory;
    size_t size = TRIM_AFTER; /* a failed build may have taken any amount */
    if (job->graph) rvg_graph_blob(job->graph, &size);
    factory->client.finished(factory->client.context, job);
    if (atomic_fetch_add(&factory->untrimmed_bytes, size) + size < TRIM_AFTER) return;
    factory->untrimmed_bytes = 0;
    malloc_trim(0);
}

static void run_build(task *step, rvg_workspace *unused) {
    (void)unused;
    graph_job *job = OWNER(step, graph_job, step);
    graph_factory *factory = job->factory;
    factory->running_builds++;
    pthread_rwlock_rdlock(&factory->sharing);
    build(job);
    pthread_rwlock_unlock(&factory->sharing);
    if (job->status == RVG_OVER_BUDGET && job->crowded) {
        pthread_rwlock_wrlock(&factory->sharing);
        if (!load(job)) build(job);
        pthread_rwlock_unlock(&factory->sharing);
    }

    stored_graph about = {.build_ms = job->build_ms};
    if (job->graph && !job->loaded) {
        const void *blob = rvg_graph_blob(job->graph, &about.size);
        factory->client.before_evicting(factory->client.context);
        store_write(factory->store, job->key, blob, about);
    }
    factory->running_builds--;
    finish(job);
}

static void run_load(task *step, rvg_workspace *unused) {
    (void)unused;
    graph_job *job = OWNER(step, graph_job, step);
    graph_factory *factory = job->factory;
    factory->client.before_evicting(factory->client.context);
    if (load(job)) {
        finish(job);
        return;
    }
    job->step.run = run_build;
    pool_submit(factory->builders, &job->step);
}

void factory_submit(graph_factory *factory, graph_job *job) {
    job->factory = factory;
    job->step.run = run_load;
    pool_submit(factory->loaders, &job->step);
}

size_t factory_running_builds(graph_factory *factory) {
    return factory->running_builds;
}

graph_factory *factory_create(graph_store *store, int build_threads, factory_client client) {
    graph_factory *factory = malloc(sizeof *factory);
    if (!factory) return NULL;
    *factory = (graph_factory){.store = store, .build_threads = build_threads, .client = client};
    pthread_rwlock_init(&factory->sharing, NULL);
    factory->loaders = pool_create("rvgd-load", LOADERS, 0);
    factory->builders = pool_create("rvgd-build", BUILDERS, BACKGROUND_NICENESS);
    if (factory->loaders && factory->builders) return factory;
    factory_free(factory);
    return NULL;
}

void factory_free(graph_factory *factory) {
    if (!factory) return;
    pool_free(factory->loaders);
    pool_free(factory->builders);
    free(factory);
}
