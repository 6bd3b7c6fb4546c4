#include "server/environment/registry.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/base/list.h"
#include "server/base/log.h"
#include "server/environment/stamp.h"

enum { BUCKETS = 256 };

/* What one file held when it was last read. */
typedef struct {
    list link;
    char name[NAME_SIZE];
    file_stamp stamp;
    digest content;
    environment *env; /* NULL if the file is broken */
    problem fault;    /* then, why */
} record;

typedef struct {
    /* Held while a file is read, so that it is parsed once. A record is added, changed or removed
     * under both this and the registry's lock, and read under either. */
    pthread_mutex_t reading;
    list records;
} bucket;

struct registry {
    const char *folder;
    const limits *allowed;
    registry_observer observer;
    pthread_mutex_t lock;
    bucket buckets[BUCKETS];
};

registry *registry_open(const char *folder, const limits *allowed, registry_observer observer,
                        problem *why) {
    struct stat status;
    int error = strlen(folder) > PATH_MAX - FOLDER_NAME_ROOM ? ENAMETOOLONG : 0;
    if (!error && (!file_make_parents(folder_path(folder, "").text) || stat(folder, &status) != 0))
        error = errno;
    else if (!error && !S_ISDIR(status.st_mode))
        error = ENOTDIR;
    registry *envs = error ? NULL : calloc(1, sizeof *envs);
    if (!envs) {
        problem_set(why, PROBLEM_STORAGE_FAILED, "", NULL, "cannot use --environments %s: %s",
                    folder, strerror(error ? error : ENOMEM));
        return NULL;
    }
    *envs = (registry){.folder = folder, .allowed = allowed, .observer = observer};
    pthread_mutex_init(&envs->lock, NULL);
    for (size_t i = 0; i < BUCKETS; i++) {
        pthread_mutex_init(&envs->buckets[i].reading, NULL);
        list_init(&envs->buckets[i].records);
    }
    folder_sweep(folder);
    return envs;
}

static void forget(registry *envs, record *old) {
    if (!old) return;
    pthread_mutex_lock(&envs->lock);
    list_remove(&old->link);
    pthread_mutex_unlock(&envs->lock);
    environment_release(old->env);
    free(old);
}

void registry_close(registry *envs) {
    if (!envs) return;
    for (size_t i = 0; i < BUCKETS; i++)
        LIST_EACH(link, &envs->buckets[i].records) forget(envs, OWNER(link, record, link));
    free(envs);
}

static bucket *bucket_of(registry *envs, const char *name) {
    return &envs->buckets[digest_of(name, strlen(name)).low % BUCKETS];
}

static record *record_of(bucket *home, const char *name) {
    LIST_EACH(link, &home->records) {
        record *known = OWNER(link, record, link);
        if (strcmp(known->name, name) == 0) return known;
    }
    return NULL;
}

static environment *recall(const record *known, problem *why) {
    if (known->env) return environment_retain(known->env);
    *why = known->fault;
    return NULL;
}

/* Without memory for a record, the file is only read again next time. */
static void remember(registry *envs, bucket *home, const char *name, record fresh) {
    record *old = record_of(home, name), *kept = malloc(sizeof *kept);
    if (kept) {
        *kept = fresh;
        snprintf(kept->name, sizeof kept->name, "%s", name);
        if (kept->env) environment_retain(kept->env);
        pthread_mutex_lock(&envs->lock);
        list_append(&home->records, &kept->link);
        pthread_mutex_unlock(&envs->lock);
    }
    forget(envs, old);
    if (fresh.env) envs->observer.loaded(envs->observer.context, name, fresh.env);
}

/* Returns 0 or an errno. Does not wait on a pipe. */
static int read_file(const registry *envs, const char *name, file_stamp *stamp, buffer *content) {
    int file = open(folder_path(envs->folder, name).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) return errno;
    size_t most = folder_most_bytes(envs->allowed);
    struct stat status;
    int error = fstat(file, &status) == 0 ? 0 : errno;
    if (!error) {
        *stamp = stamp_take(&status);
        if (!S_ISREG(status.st_mode))
            error = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
        else if ((size_t)status.st_size > most)
            error = EFBIG;
        else if (!file_read(file, most, content))
            error = errno;
    }
    close(file);
    return error;
}

bool registry_refuse_unknown(const char *name, problem *why) {
    return refuse(why, PROBLEM_UNKNOWN_ENVIRONMENT,
                  "there is no environment \"%.100s\"; GET /environments lists them", name);
}

/* Parses a file's content into *fresh, or says there why not. */
static void interpret(registry *envs, const char *name, const buffer *content, int error,
                      record *fresh) {
    problem *why = &fresh->fault;
    if (error == ENOMEM || error == EMFILE || error == ENFILE)
        problem_set(why, PROBLEM_OVERLOADED, "", NULL, "%s; try again shortly", strerror(error));
    else if (error == EFBIG)
        (void)refuse_limit(why, "--max-body-mb", "",
                           "it is larger than --max-body-mb and --max-vertices allow");
    else if (error)
        (void)refuse(why, PROBLEM_INVALID_ENVIRONMENT, "it cannot be read: %s", strerror(error));
    else
        fresh->env = environment_parse(content->data, content->size, envs->allowed, why);
    if (fresh->env || why->code == PROBLEM_OVERLOADED) return;

    /* The pointer and the line are the file's, so they must not pass for the request's. */
    problem_set(why, why->limit ? PROBLEM_LIMIT_EXCEEDED : PROBLEM_INVALID_ENVIRONMENT, "",
                why->limit, "the file %s.json is not usable: %s", name, why->detail);
    log_message(LOG_WARNING, "environment_broken", "%s", why->detail);
}

/* The caller holds home->reading. */
static environment *read_again(registry *envs, bucket *home, const char *name, problem *why) {
    record *known = record_of(home, name), fresh = {0};
    buffer content = {0};
    int error = read_file(envs, name, &fresh.stamp, &content);
    fresh.content = error ? (digest){0, (uint64_t)error} : digest_of(content.data, content.size);
    fresh.stamp.settled &= !error;

    if (error == ENOENT) {
        forget(envs, known);
        registry_refuse_unknown(name, why);
    } else if (known && digest_equal(known->content, fresh.content)) {
        pthread_mutex_lock(&envs->lock);
        known->stamp = fresh.stamp;
        pthread_mutex_unlock(&envs->lock);
        fresh.env = recall(known, why);
    } else {
        interpret(envs, name, &content, error, &fresh);
        if (!fresh.env) *why = fresh.fault;
        if (fresh.env || why->code != PROBLEM_OVERLOADED) remember(envs, home, name, fresh);
    }
    buffer_free(&content);
    return fresh.env;
}

environment *registry_reread(registry *envs, const char *name, problem *why) {
    bucket *home = bucket_of(envs, name);
    pthread_mutex_lock(&home->reading);
    environment *env = read_again(envs, home, name, why);
    pthread_mutex_unlock(&home->reading);
    return env;
}

environment *registry_find(registry *envs, const char *name, problem *why) {
    if (!name_is_valid(name)) {
        registry_refuse_unknown(name, why);
        return NULL;
    }
    bucket *home = bucket_of(envs, name);
    environment *env = NULL;
    struct stat status;
    if (stat(folder_path(envs->folder, name).text, &status) == 0) {
        pthread_mutex_lock(&envs->lock);
        const record *known = record_of(home, name);
        bool current = known && stamp_holds(known->stamp, &status);
        if (current) env = recall(known, why);
        pthread_mutex_unlock(&envs->lock);
        if (current) return env;
    }
    return registry_reread(envs, name, why);
}

void registry_refresh(registry *envs) {
    for (bucket *home = envs->buckets; home < envs->buckets + BUCKETS; home++) {
        pthread_mutex_lock(&home->reading);
        LIST_EACH(link, &home->records) {
            record *known = OWNER(link, record, link);
            if (access(folder_path(envs->folder, known->name).text, F_OK) != 0 && errno == ENOENT)
                forget(envs, known);
        }
        pthread_mutex_unlock(&home->reading);
    }
    arena memory = {0};
    folder_listing files;
    problem why;
    if (folder_list(envs->folder, &memory, &files, &why))
        for (size_t i = 0; i < files.count; i++)
            environment_release(registry_find(envs, files.items[i].name, &why));
    arena_free(&memory);
}

bool registry_has_shape(registry *envs, digest shape) {
    bool found = false;
    pthread_mutex_lock(&envs->lock);
    for (size_t i = 0; i < BUCKETS && !found; i++) {
        LIST_EACH(link, &envs->buckets[i].records) {
            const environment *env = OWNER(link, record, link)->env;
            for (size_t robot = 0; env && robot < env->robot_count; robot++)
                found |= digest_equal(env->robots[robot].shape, shape);
        }
    }
    pthread_mutex_unlock(&envs->lock);
    return found;
}

void registry_count(registry *envs, size_t *usable, size_t *broken) {
    *usable = *broken = 0;
    pthread_mutex_lock(&envs->lock);
    for (size_t i = 0; i < BUCKETS; i++) {
        LIST_EACH(link, &envs->buckets[i].records) {
            size_t *count = OWNER(link, record, link)->env ? usable : broken;
            ++*count;
        }
    }
    pthread_mutex_unlock(&envs->lock);
}

void registry_adopt(registry *envs, const char *name, environment *env) {
    bucket *home = bucket_of(envs, name);
    digest content = digest_of(env->text.data, env->text.size);
    pthread_mutex_lock(&home->reading);
    const record *known = record_of(home, name);
    /* With no stamp, the next look-up compares the file's content with this. */
    if (!known || !digest_equal(known->content, content))
        remember(envs, home, name, (record){.content = content, .env = env});
    pthread_mutex_unlock(&home->reading);
}

const char *registry_folder(const registry *envs) {
    return envs->folder;
}

const limits *registry_limits(const registry *envs) {
    return envs->allowed;
}
