#include "server/graphs/factory.h"

#include <pthread.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/urgency.h"

enum {
    LOADERS = 2,
    EXPRESS_EFFORT = 20000, /* about 40 ms: a build this small is not worth a place in a queue */
};

struct graph_factory {
    graph_store *store;
    int build_threads;
    factory_client client;
    pool *loaders, *builders;
    pthread_mutex_t lock; /* of the two below */
    build_queue builds;
    size_t jobs; /* submitted and not finished */
    pthread_cond_t job_finished;
};

/* ---- What the core asks ---- */

static bool ask_for_room(graph_job *job, ptrdiff_t bytes, bool is_final) {
    const factory_client *client = &job->factory->client;
    room_answer answer = client->reserve(client->context, job, bytes, is_final);
    if (answer == ROOM_CROWDED) job->crowded = true;
    return answer == ROOM_GRANTED;
}

static bool reserve(void *job, ptrdiff_t bytes) {
    return ask_for_room(job, bytes, false);
}

static bool must_end(const build_place *place) {
    return place->cancelled || place->must_stop;
}

static bool is_cancelled(void *context) {
    const graph_job *job = context;
    while ((job->place.must_yield || (urgency_is_on() && !job->is_urgent)) &&
           !must_end(&job->place) && urgency_nap()) {
    }
    return must_end(&job->place);
}

static void report_progress(void *context, double fraction) {
    graph_job *job = context;
    double known = job->progress;
    while (fraction > known && !atomic_compare_exchange_weak(&job->progress, &known, fraction)) {
    }
}

/* ---- Making a graph ---- */

/* Turns the room that the job holds into room for its graph, or gives up both. */
static void keep_room_for_graph(graph_job *job, size_t reserved) {
    size_t needed = job->graph ? rvg_graph_describe(job->graph).bytes : 0;
    if (ask_for_room(job, (ptrdiff_t)needed - (ptrdiff_t)reserved, true)) return;
    reserve(job, -(ptrdiff_t)reserved);
    rvg_graph_release(job->graph);
    job->graph = NULL;
    job->status = RVG_OVER_BUDGET;
}

static bool load(graph_job *job) {
    graph_store *store = job->factory->store;
    stored_graph found;
    if (job->place.cancelled || !store_find(store, job->key, &found) ||
        !ask_for_room(job, (ptrdiff_t)found.size, true))
        return false;
    void *blob = store_read(store, job->key, found.size);
    if (blob) {
        job->status = rvg_graph_load(job->map, job->robot, blob, found.size, &job->graph);
        if (job->status != RVG_OK) job->graph = NULL;
        if (job->status == RVG_BAD_BLOB) store_discard(store, job->key);
    }
    keep_room_for_graph(job, found.size);
    job->build_ms = found.build_ms;
    job->loaded = job->graph != NULL;
    return job->loaded;
}

static void build_from(graph_job *job, const rvg_graph *previous) {
    rvg_build_options options = rvg_default_build_options();
    options.resolution = job->resolution;
    options.threads = job->factory->build_threads;
    options.cancel = (rvg_cancel){is_cancelled, job};
    options.reserve = reserve;
    options.progress = report_progress;
    options.context = job;

    double began = clock_ms();
    job->crowded = false;
    job->rebuilt = previous != NULL;
    job->status = previous ? rvg_graph_update(previous, job->map, &options, &job->graph)
                           : rvg_graph_build(job->map, job->robot, &options, &job->graph);
    job->build_ms = clock_ms() - began;
    if (job->status != RVG_OK) job->graph = NULL;
    keep_room_for_graph(job, 0);
}

static void build(graph_job *job) {
    const factory_client *client = &job->factory->client;
    rvg_graph *previous = client->find_previous(client->context, job);
    build_from(job, previous);
    rvg_graph_release(previous);
    /* The cache may have evicted the previous graph, whose memory is free only now. */
    if (previous && job->status == RVG_NO_MEMORY) build_from(job, NULL);
}

/* ---- A job's steps ---- */

static void finish(graph_job *job) {
    graph_factory *factory = job->factory;
    factory->client.finished(factory->client.context, job);
    pthread_mutex_lock(&factory->lock);
    factory->jobs--;
    pthread_cond_signal(&factory->job_finished);
    pthread_mutex_unlock(&factory->lock);
}

static void run_cancelled(task *step, rvg_workspace *unused) {
    (void)unused;
    graph_job *job = OWNER(step, graph_job, step);
    job->status = RVG_CANCELLED;
    finish(job);
}

static void run_build(task *step, rvg_workspace *unused);

/* The caller holds the lock. */
static void schedule(graph_factory *factory) {
    for (build_place *next; (next = build_queue_take_cancelled(&factory->builds));) {
        graph_job *job = OWNER(next, graph_job, place);
        job->step.run = run_cancelled;
        pool_submit(factory->loaders, &job->step);
    }
    for (build_place *next; (next = build_queue_start_next(&factory->builds));) {
        graph_job *job = OWNER(next, graph_job, place);
        job->step.run = run_build;
        pool_submit(factory->builders, &job->step);
    }
}

static void run_build(task *step, rvg_workspace *unused) {
    (void)unused;
    graph_job *job = OWNER(step, graph_job, step);
    graph_factory *factory = job->factory;
    build_place *place = &job->place;
    /* Its load may have lacked the room too. */
    if (!place->needs_all_memory || !load(job)) build(job);

    pthread_mutex_lock(&factory->lock);
    bool was_crowded = job->status == RVG_OVER_BUDGET
                           ? job->crowded
                           : job->status == RVG_NO_MEMORY && factory->builds.running_count > 1;
    bool runs_again = was_crowded || (job->status == RVG_CANCELLED && !place->cancelled);
    place->needs_all_memory |= was_crowded;
    if (runs_again) {
        job->progress = 0;
        build_queue_return(&factory->builds, place);
    } else {
        build_queue_finish(&factory->builds, place);
    }
    schedule(factory);
    pthread_mutex_unlock(&factory->lock);
    if (!runs_again) finish(job);
}

static bool is_express(const graph_job *job) {
    return job->place.awaited && job->place.effort <= EXPRESS_EFFORT && !job->crowded;
}

/* On a loader, which has a plan's priority. False if the job must queue for memory after all. */
static bool build_at_once(graph_job *job) {
    job->is_urgent = true;
    urgency_begin();
    build(job);
    urgency_end();
    job->is_urgent = false;
    return job->graph || !job->crowded;
}

static void run_load(task *step, rvg_workspace *unused) {
    (void)unused;
    graph_job *job = OWNER(step, graph_job, step);
    graph_factory *factory = job->factory;
    factory->client.before_evicting(factory->client.context);
    if (load(job) || (is_express(job) && build_at_once(job))) {
        finish(job);
        return;
    }
    pthread_mutex_lock(&factory->lock);
    job->place.needs_all_memory = job->crowded;
    build_queue_add(&factory->builds, &job->place);
    schedule(factory);
    pthread_mutex_unlock(&factory->lock);
}

/* ---- For the cache ---- */

void factory_submit(graph_factory *factory, graph_job *job) {
    job->factory = factory;
    job->step = (task){.run = run_load, .size_hint = !job->place.awaited};
    pthread_mutex_lock(&factory->lock);
    factory->jobs++;
    pthread_mutex_unlock(&factory->lock);
    pool_submit(factory->loaders, &job->step);
}

void factory_reschedule(graph_factory *factory) {
    pthread_mutex_lock(&factory->lock);
    schedule(factory);
    pthread_mutex_unlock(&factory->lock);
}

void factory_supervise(graph_factory *factory) {
    pool_supervise(factory->loaders);
    factory_reschedule(factory);
}

size_t factory_running_builds(graph_factory *factory) {
    pthread_mutex_lock(&factory->lock);
    size_t count = factory->builds.running_count;
    pthread_mutex_unlock(&factory->lock);
    return count;
}

graph_factory *factory_create(graph_store *store, int build_threads, factory_client client) {
    graph_factory *factory = malloc(sizeof *factory);
    if (!factory) return NULL;
    *factory = (graph_factory){.store = store, .build_threads = build_threads, .client = client};
    pthread_mutex_init(&factory->lock, NULL);
    pthread_cond_init(&factory->job_finished, NULL);
    build_queue_init(&factory->builds);
    factory->loaders = pool_create("rvgd-load", LOADERS, 0);
    factory->builders = pool_create("rvgd-build", BUILDER_THREADS, BACKGROUND_NICENESS);
    if (factory->loaders && factory->builders) return factory;
    factory_free(factory);
    return NULL;
}

void factory_free(graph_factory *factory) {
    if (!factory) return;
    pthread_mutex_lock(&factory->lock);
    schedule(factory);
    while (factory->jobs > 0) pthread_cond_wait(&factory->job_finished, &factory->lock);
    pthread_mutex_unlock(&factory->lock);
    pool_free(factory->loaders);
    pool_free(factory->builders);
    free(factory);
}
