#include "server/api/service.h"

#include <math.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/log.h"
#include "server/base/writer.h"

/* Reading the folder again takes at most this share of a core, however many files it has. */
#define REFRESH_SHARE 0.005
enum { LONGEST_REFRESH_PAUSE_MS = 10000 };

static void order_prebuilds(service *api, const char *name, const environment *env,
                            const environment_robot *robot) {
    for (size_t i = 0; i < robot->prebuild_count; i++) {
        graph_spec spec = {robot->shape,       robot->defaults.clearance,
                           robot->prebuild[i], robot->map,
                           robot->model,       name,
                           robot->name,        &env->floor,
                           robot->footprint};
        problem why;
        if (!cache_prebuild(api->graphs, &spec, api->starting, &why))
            log_message(LOG_WARNING, "prebuild_refused", "%s/%s: %s", name, robot->name,
                        why.detail);
    }
}

static void on_changed(void *context, const char *name, const environment_summary *before,
                       environment *env) {
    service *api = context;
    buffer line = {0};
    log_begin(&line, LOG_INFO, "environment_loaded");
    write_text(&line, "environment", name);
    write_text(&line, "revision", env->revision.text);
    log_end(&line);
    for (size_t i = 0; before && i < before->robot_count; i++) {
        const environment_robot *robot = environment_find_robot(env, before->robots[i].name);
        if (robot) cache_note_replacement(api->graphs, before->robots[i].shape, robot->shape);
    }
    for (size_t i = 0; i < env->robot_count; i++) order_prebuilds(api, name, env, &env->robots[i]);
}

static bool is_in_use(void *envs, digest shape) {
    return registry_has_shape(envs, shape);
}

void service_prune(service *api) {
    cache_prune(api->graphs, is_in_use, api->envs);
}

static void refresh(service *api) {
    double began_cpu_ms = clock_thread_cpu_ms();
    registry_refresh(api->envs);
    double pause_ms = (clock_thread_cpu_ms() - began_cpu_ms) / REFRESH_SHARE;
    api->next_refresh_ms = clock_ms() + fmin(pause_ms, LONGEST_REFRESH_PAUSE_MS);
}

static void keep_house(task *housekeeping, rvg_workspace *unused) {
    (void)unused;
    service *api = OWNER(housekeeping, service, housekeeping);
    if (clock_ms() >= api->next_refresh_ms) refresh(api);
    service_prune(api);
    /* So that a request that lacked memory may have it when its client asks again. */
    size_t refusals = heap_measure().refusals;
    if (refusals > api->heap_refusals) cache_evict_cold(api->graphs);
    api->heap_refusals = refusals;
    heap_trim();
    api->keeping_house = false;
}

void service_keep_house(service *api) {
    cache_supervise(api->graphs);
    for (size_t i = 0; i < POOL_COUNT; i++) pool_supervise(api->pools[i]);
    if (!atomic_exchange(&api->keeping_house, true))
        pool_submit(api->housekeeper, &api->housekeeping);
}

pool_load service_measure_load(const service *api) {
    pool_load sum = {0};
    for (size_t i = 0; i < POOL_COUNT; i++) {
        pool_load load = pool_measure(api->pools[i]);
        sum = (pool_load){sum.queued + load.queued, sum.deferred + load.deferred,
                          sum.background + load.background};
    }
    return sum;
}

void service_refuse_full_queue(const service *api, problem *why) {
    problem_set(why, PROBLEM_OVERLOADED, "", "--queue",
                "as many requests as --queue allows (%zu) are waiting; try again shortly",
                api->allowed->queue);
}

static bool open_parts(service *api, problem *why) {
    const service_settings *settings = api->settings;
    if (settings->token_file && !token_read(settings->token_file, &api->secret, why)) return false;
    api->envs = registry_open(settings->environments, api->allowed,
                              (registry_observer){on_changed, api}, why);
    if (!api->envs) return false;
    api->store = store_open(settings->db, api->allowed->store_mb * MEGABYTE);
    if (api->store)
        api->graphs = cache_create(api->store, api->allowed, (int)settings->build_threads);
    pool **pools = api->pools;
    pools[ON_QUICK] = pool_create("rvgd-plan", settings->workers, 0);
    pools[ON_BULK] = pool_create("rvgd-bulk", settings->workers, BACKGROUND_NICENESS);
    pools[ON_FILES] = pool_create("rvgd-files", settings->workers, BACKGROUND_NICENESS);
    api->housekeeper = pool_create("rvgd-house", 1, BACKGROUND_NICENESS);
    return (api->graphs && pools[ON_QUICK] && pools[ON_BULK] && pools[ON_FILES] &&
            api->housekeeper) ||
           refuse(why, PROBLEM_OVERLOADED, "cannot start the threads for --workers %zu",
                  settings->workers);
}

service *service_create(const service_settings *settings, problem *why) {
    service *api = calloc(1, sizeof *api);
    if (!api) {
        (void)refuse_no_memory(why);
        return NULL;
    }
    api->settings = settings;
    api->allowed = &settings->allowed;
    api->housekeeping.run = keep_house;
    if (!open_parts(api, why)) {
        service_free(api);
        return NULL;
    }
    api->starting = true;
    registry_refresh(api->envs);
    api->starting = false;
    return api;
}

void service_free(service *api) {
    if (!api) return;
    registry_cancel(api->envs);
    for (size_t i = 0; i < POOL_COUNT; i++) pool_free(api->pools[i]);
    pool_free(api->housekeeper);
    registry_close(api->envs);
    cache_free(api->graphs);
    store_close(api->store);
    free(api);
}
