#include "server/environment/registry.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "server/environment/lookup.h"

enum { PARSERS = 2 }; /* so that one huge file holds up no other */

bool registry_refuse_unknown(const char *name, problem *why) {
    return refuse(why, PROBLEM_UNKNOWN_ENVIRONMENT,
                  "there is no environment \"%.100s\"; GET /environments lists them", name);
}

environment *registry_find_since(registry *envs, const char *name, double asked_ms, problem *why) {
    assert(asked_ms > 0);
    lookup search = {.name = name, .asked_ms = asked_ms, .trusts_status = true, .why = why};
    return lookup_run(envs, search).env;
}

environment *registry_find(registry *envs, const char *name, problem *why) {
    return lookup_run(envs, (lookup){.name = name, .why = why}).env;
}

const environment_summary *registry_summarize(registry *envs, const char *name, arena *memory,
                                              problem *why) {
    lookup search = {.name = name, .trusts_status = true, .summary_memory = memory, .why = why};
    return lookup_run(envs, search).summary;
}

/* The names of the records, each with its NUL. */
static buffer list_records(registry *envs) {
    buffer names = {0};
    pthread_mutex_lock(&envs->lock);
    for (size_t i = 0; i < TABLE_BUCKETS; i++) {
        LIST_EACH(link, &envs->records.by_name[i]) {
            const char *name = OWNER(link, record, link)->name;
            buffer_add(&names, name, strlen(name) + 1);
        }
    }
    pthread_mutex_unlock(&envs->lock);
    return names;
}

void registry_refresh(registry *envs) {
    arena memory = {0};
    folder_listing files;
    problem why;
    buffer names = list_records(envs);
    if (folder_list(envs->folder, &memory, &files, &why)) {
        for (size_t i = 0; i < files.count && !envs->cancelled; i++)
            registry_summarize(envs, files.items[i].name, &memory, &why);
        for (size_t at = 0; at < names.size; at += strlen(names.data + at) + 1)
            if (!folder_lists(&files, names.data + at))
                registry_summarize(envs, names.data + at, &memory, &why);
    }
    envs->started = true;
    buffer_free(&names);
    arena_free(&memory);
}

bool registry_has_shape(registry *envs, digest shape) {
    pthread_mutex_lock(&envs->lock);
    bool found = table_has_shape(&envs->records, shape);
    pthread_mutex_unlock(&envs->lock);
    return found;
}

void registry_count(registry *envs, size_t *usable, size_t *broken) {
    *usable = *broken = 0;
    pthread_mutex_lock(&envs->lock);
    for (size_t i = 0; i < TABLE_BUCKETS; i++) {
        LIST_EACH(link, &envs->records.by_name[i]) {
            *usable += OWNER(link, record, link)->state == FILE_USABLE;
            *broken += OWNER(link, record, link)->state == FILE_BROKEN;
        }
    }
    pthread_mutex_unlock(&envs->lock);
}

environment *registry_peek(registry *envs, const char *name) {
    pthread_mutex_lock(&envs->lock);
    const record *known = table_find(&envs->records, name);
    environment *env = known && known->env ? environment_retain(known->env) : NULL;
    pthread_mutex_unlock(&envs->lock);
    return env;
}

double registry_timeout_ms(registry *envs, const char *name, const char *robot) {
    double timeout_ms = 0;
    pthread_mutex_lock(&envs->lock);
    const record *known = table_find(&envs->records, name);
    const environment_summary *summary = known ? known->summary : NULL;
    for (size_t i = 0; summary && i < summary->robot_count; i++)
        if (robot[0] ? strcmp(summary->robots[i].name, robot) == 0 : summary->robot_count == 1)
            timeout_ms = summary->robots[i].timeout_ms;
    pthread_mutex_unlock(&envs->lock);
    return timeout_ms;
}

/* ---- Beginning and end ---- */

registry *registry_open(const char *folder, const limits *allowed, registry_observer observer,
                        problem *why) {
    if (!folder_open(folder, why)) return NULL;
    registry *envs = calloc(1, sizeof *envs);
    if (envs) envs->parsers = pool_create("rvgd-parse", PARSERS, BACKGROUND_NICENESS);
    if (!envs || !envs->parsers) {
        (void)refuse_no_memory(why);
        free(envs);
        return NULL;
    }
    envs->folder = folder;
    envs->allowed = allowed;
    envs->observer = observer;
    pthread_mutex_init(&envs->lock, NULL);
    pthread_cond_init(&envs->activity_changed, NULL);
    table_init(&envs->records, memory_share(allowed, ENVIRONMENTS_SHARE));
    return envs;
}

void registry_cancel(registry *envs) {
    if (envs) envs->cancelled = true;
}

void registry_close(registry *envs) {
    if (!envs) return;
    pool_free(envs->parsers);
    for (size_t i = 0; i < TABLE_BUCKETS; i++) {
        LIST_EACH(link, &envs->records.by_name[i]) {
            table_remove(&envs->records, OWNER(link, record, link));
        }
    }
    free(envs);
}

const char *registry_folder(const registry *envs) {
    return envs->folder;
}

const limits *registry_limits(const registry *envs) {
    return envs->allowed;
}
