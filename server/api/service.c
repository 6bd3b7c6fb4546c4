#include "server/api/service.h"

#include <stdlib.h>

#include "server/base/log.h"
#include "server/base/writer.h"

static void order_prebuilds(service *api, const char *name, const environment_robot *robot) {
    for (size_t i = 0; i < robot->prebuild_count; i++) {
        graph_spec spec = {robot->shape,       robot->defaults.clearance,
                           robot->prebuild[i], robot->map,
                           robot->model,       name,
                           robot->name};
        graph_report report;
        problem why;
        if (!cache_order(api->graphs, &spec, api->starting, &report, &why))
            log_message(LOG_WARNING, "prebuild_refused", "%s/%s: %s", name, robot->name,
                        why.detail);
    }
}

static void on_loaded(void *context, const char *name, environment *env) {
    buffer line = {0};
    log_begin(&line, LOG_INFO, "environment_loaded");
    write_text(&line, "environment", name);
    write_text(&line, "revision", env->revision.text);
    log_end(&line);
    for (size_t i = 0; i < env->robot_count; i++) order_prebuilds(context, name, &env->robots[i]);
}

static bool is_in_use(void *envs, digest shape) {
    return registry_has_shape(envs, shape);
}

void service_prune(service *api) {
    cache_prune(api->graphs, is_in_use, api->envs);
}

static void do_chores(task *chores, rvg_workspace *unused) {
    (void)unused;
    service *api = OWNER(chores, service, chores);
    registry_refresh(api->envs);
    service_prune(api);
    api->doing_chores = false;
}

void service_keep_house(service *api) {
    if (!atomic_exchange(&api->doing_chores, true)) pool_submit(api->bulk, &api->chores);
}

static bool open_parts(service *api, problem *why) {
    const service_settings *settings = api->settings;
    if (settings->token_file && !token_read(settings->token_file, &api->secret, why)) return false;
    api->envs = registry_open(settings->environments, api->allowed,
                              (registry_observer){on_loaded, api}, why);
    if (!api->envs) return false;
    api->store = store_open(settings->db, api->allowed->store_mb * MEGABYTE);
    if (api->store)
        api->graphs = cache_create(api->store, api->allowed, (int)settings->build_threads);
    api->quick = pool_create("rvgd-plan", settings->workers, 0);
    api->bulk = pool_create("rvgd-bulk", settings->workers, BACKGROUND_NICENESS);
    return (api->graphs && api->quick && api->bulk) ||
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
    api->chores.run = do_chores;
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
    pool_free(api->quick);
    pool_free(api->bulk);
    cache_free(api->graphs);
    store_close(api->store);
    registry_close(api->envs);
    free(api);
}
