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

/* A file may be wordier than a body: this much for each vertex, indented. */
enum { FILE_BYTES_PER_VERTEX = 128 };

/* What one file held when it was last read. */
typedef struct {
    list link;
    char name[NAME_SIZE];
    file_stamp stamp;
    digest content;
    environment *site; /* NULL if the file is broken */
    problem fault;     /* then, why */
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
    registry *sites = error ? NULL : calloc(1, sizeof *sites);
    if (!sites) {
        problem_set(why, PROBLEM_STORAGE_FAILED, "", NULL, "cannot use --environments %s: %s",
                    folder, strerror(error ? error : ENOMEM));
        return NULL;
    }
    *sites = (registry){.folder = folder, .allowed = allowed, .observer = observer};
    pthread_mutex_init(&sites->lock, NULL);
    for (size_t i = 0; i < BUCKETS; i++) {
        pthread_mutex_init(&sites->buckets[i].reading, NULL);
        list_init(&sites->buckets[i].records);
    }
    folder_sweep(folder);
    return sites;
}

static void forget(registry *sites, record *old) {
    if (!old) return;
    pthread_mutex_lock(&sites->lock);
    list_remove(&old->link);
    pthread_mutex_unlock(&sites->lock);
    environment_release(old->site);
    free(old);
}

void registry_close(registry *sites) {
    if (!sites) return;
    for (size_t i = 0; i < BUCKETS; i++)
        LIST_EACH(link, &sites->buckets[i].records) forget(sites, OWNER(link, record, link));
    free(sites);
}

static bucket *bucket_of(registry *sites, const char *name) {
    return &sites->buckets[digest_of(name, strlen(name)).low % BUCKETS];
}

static record *record_of(bucket *home, const char *name) {
    LIST_EACH(link, &home->records) {
        record *known = OWNER(link, record, link);
        if (strcmp(known->name, name) == 0) return known;
    }
    return NULL;
}

static environment *recall(const record *known, problem *why) {
    if (known->site) return environment_retain(known->site);
    *why = known->fault;
    return NULL;
}

/* Without memory for a record, the file is only read again next time. */
static void remember(registry *sites, bucket *home, const char *name, record fresh) {
    record *old = record_of(home, name), *kept = malloc(sizeof *kept);
    if (kept) {
        *kept = fresh;
        snprintf(kept->name, sizeof kept->name, "%s", name);
        if (kept->site) environment_retain(kept->site);
        pthread_mutex_lock(&sites->lock);
        list_append(&home->records, &kept->link);
        pthread_mutex_unlock(&sites->lock);
    }
    forget(sites, old);
    if (fresh.site) sites->observer.loaded(sites->observer.context, name, fresh.site);
}

/* Returns 0 or an errno. Does not wait on a pipe. */
static int read_file(const registry *sites, const char *name, file_stamp *stamp, buffer *content) {
    int file = open(folder_path(sites->folder, name).text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) return errno;
    size_t most = sites->allowed->max_body_mb * MEGABYTE +
                  FILE_BYTES_PER_VERTEX * sites->allowed->max_vertices;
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
static void interpret(registry *sites, const char *name, const buffer *content, int error,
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
        fresh->site = environment_parse(content->data, content->size, sites->allowed, why);
    if (fresh->site || why->code == PROBLEM_OVERLOADED) return;

    /* The pointer and the line are the file's, so they must not pass for the request's. */
    problem_set(why, why->limit ? PROBLEM_LIMIT_EXCEEDED : PROBLEM_INVALID_ENVIRONMENT, "",
                why->limit, "the file %s.json is not usable: %s", name, why->detail);
    log_message(LOG_WARNING, "environment_broken", "%s", why->detail);
}

/* The caller holds home->reading. */
static environment *read_again(registry *sites, bucket *home, const char *name, problem *why) {
    record *known = record_of(home, name), fresh = {0};
    buffer content = {0};
    int error = read_file(sites, name, &fresh.stamp, &content);
    fresh.content = error ? (digest){0, (uint64_t)error} : digest_of(content.data, content.size);
    fresh.stamp.settled &= !error;

    if (error == ENOENT) {
        forget(sites, known);
        registry_refuse_unknown(name, why);
    } else if (known && digest_equal(known->content, fresh.content)) {
        pthread_mutex_lock(&sites->lock);
        known->stamp = fresh.stamp;
        pthread_mutex_unlock(&sites->lock);
        fresh.site = recall(known, why);
    } else {
        interpret(sites, name, &content, error, &fresh);
        if (!fresh.site) *why = fresh.fault;
        if (fresh.site || why->code != PROBLEM_OVERLOADED) remember(sites, home, name, fresh);
    }
    buffer_free(&content);
    return fresh.site;
}

environment *registry_reread(registry *sites, const char *name, problem *why) {
    bucket *home = bucket_of(sites, name);
    pthread_mutex_lock(&home->reading);
    environment *site = read_again(sites, home, name, why);
    pthread_mutex_unlock(&home->reading);
    return site;
}

environment *registry_find(registry *sites, const char *name, problem *why) {
    if (!name_is_valid(name)) {
        registry_refuse_unknown(name, why);
        return NULL;
    }
    bucket *home = bucket_of(sites, name);
    environment *site = NULL;
    struct stat status;
    if (stat(folder_path(sites->folder, name).text, &status) == 0) {
        pthread_mutex_lock(&sites->lock);
        const record *known = record_of(home, name);
        bool current = known && stamp_holds(known->stamp, &status);
        if (current) site = recall(known, why);
        pthread_mutex_unlock(&sites->lock);
        if (current) return site;
    }
    return registry_reread(sites, name, why);
}

void registry_refresh(registry *sites) {
    for (bucket *home = sites->buckets; home < sites->buckets + BUCKETS; home++) {
        pthread_mutex_lock(&home->reading);
        LIST_EACH(link, &home->records) {
            record *known = OWNER(link, record, link);
            if (access(folder_path(sites->folder, known->name).text, F_OK) != 0 && errno == ENOENT)
                forget(sites, known);
        }
        pthread_mutex_unlock(&home->reading);
    }
    arena memory = {0};
    folder_listing files;
    problem why;
    if (folder_list(sites->folder, &memory, &files, &why))
        for (size_t i = 0; i < files.count; i++)
            environment_release(registry_find(sites, files.items[i].name, &why));
    arena_free(&memory);
}

bool registry_has_shape(registry *sites, digest shape) {
    bool found = false;
    pthread_mutex_lock(&sites->lock);
    for (size_t i = 0; i < BUCKETS && !found; i++) {
        LIST_EACH(link, &sites->buckets[i].records) {
            const environment *site = OWNER(link, record, link)->site;
            for (size_t robot = 0; site && robot < site->robot_count; robot++)
                found |= digest_equal(site->robots[robot].shape, shape);
        }
    }
    pthread_mutex_unlock(&sites->lock);
    return found;
}

void registry_count(registry *sites, size_t *usable, size_t *broken) {
    *usable = *broken = 0;
    pthread_mutex_lock(&sites->lock);
    for (size_t i = 0; i < BUCKETS; i++) {
        LIST_EACH(link, &sites->buckets[i].records) {
            size_t *count = OWNER(link, record, link)->site ? usable : broken;
            ++*count;
        }
    }
    pthread_mutex_unlock(&sites->lock);
}

void registry_adopt(registry *sites, const char *name, environment *site) {
    bucket *home = bucket_of(sites, name);
    digest content = digest_of(site->text.data, site->text.size);
    pthread_mutex_lock(&home->reading);
    const record *known = record_of(home, name);
    /* With no stamp, the next look-up compares the file's content with this. */
    if (!known || !digest_equal(known->content, content))
        remember(sites, home, name, (record){.content = content, .site = site});
    pthread_mutex_unlock(&home->reading);
}

const char *registry_folder(const registry *sites) {
    return sites->folder;
}
