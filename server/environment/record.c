#include "server/environment/record.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/log.h"

enum {
    SAVE_MS = 3000,        /* the longest pause of an editor or scp in the middle of a file */
    BROKEN_WAIT_MS = 500,  /* how long a request waits for the rest of the file */
    MISSING_WAIT_MS = 200, /* an editor that moves the old file away writes the new one by then */
    /* Measured, with the core's map and its index. */
    BYTES_PER_VERTEX = 450,
    BYTES_PER_ROBOT = 2048,
};

/* Returns 0 or an errno. Does not wait on a pipe. */
static int read_file(const char *path, size_t most, file_reading *read) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) return errno;
    struct stat status;
    int error = fstat(file, &status) == 0 ? 0 : errno;
    if (!error) {
        read->stamp = stamp_take(&status);
        if (!S_ISREG(status.st_mode))
            error = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
        else if ((size_t)status.st_size > most)
            error = EFBIG;
        else if (!file_read(file, most, &read->bytes))
            error = errno;
    }
    close(file);
    return error;
}

void record_read(const char *folder, const limits *allowed, const char *name, file_reading *read) {
    read->began_ms = clock_ms();
    /* NFS says ESTALE when another machine replaces the file during the reading. */
    for (int attempt = 0; attempt == 0 || (attempt == 1 && read->error == ESTALE); attempt++) {
        read->bytes.size = 0;
        read->error = read_file(folder_path(folder, name).text, folder_most_bytes(allowed), read);
    }
    read->content = read->error ? (digest){0, (uint64_t)read->error}
                                : digest_of(read->bytes.data, read->bytes.size);
    read->stamp.is_reliable &= !read->error;
}

bool record_is_conclusive(const char *name, const file_reading *read, problem *why) {
    static const int passing[] = {ENOMEM, EMFILE, ENFILE, ESTALE, EIO, EAGAIN, EINTR, ETIMEDOUT};
    for (size_t i = 0; i < sizeof passing / sizeof *passing; i++)
        if (read->error == passing[i])
            return refuse(why, PROBLEM_OVERLOADED,
                          "%s.json cannot be read now: %s; try again shortly", name,
                          strerror(read->error));
    return true;
}

environment *record_parse(const file_reading *read, const environment *previous,
                          const limits *allowed, rvg_cancel cancel, problem *why) {
    if (!read->error)
        return environment_parse_next(previous, read->bytes.data, read->bytes.size, allowed, cancel,
                                      why);
    if (read->error == EFBIG)
        (void)refuse_limit(why, "--max-body-mb", "",
                           "it is larger than --max-body-mb and --max-vertices allow");
    else
        (void)refuse(why, PROBLEM_INVALID_ENVIRONMENT, "it cannot be read: %s",
                     strerror(read->error));
    return NULL;
}

void record_set_fault(record *known, const file_reading *read, const problem *fault,
                      bool may_be_saving) {
    bool is_missing = read->error == ENOENT;
    known->state = is_missing ? FILE_MISSING : FILE_BROKEN;
    known->reported = false;
    may_be_saving &= is_missing ? known->summary != NULL : fault->code == PROBLEM_INVALID_JSON;
    known->changed_ms = may_be_saving ? clock_ms() : 0;
    /* The pointer and the line are the file's, so they must not pass for the request's. */
    problem_set(&known->fault, fault->limit ? PROBLEM_LIMIT_EXCEEDED : PROBLEM_INVALID_ENVIRONMENT,
                "", fault->limit, "the file %s.json is not usable: %s", known->name, fault->detail);
}

bool record_may_be_saving(const record *known) {
    return known->state != FILE_USABLE && known->changed_ms > 0 &&
           clock_ms() < known->changed_ms + SAVE_MS;
}

void record_explain(record *known, double asked_ms, problem *why) {
    assert(known->state == FILE_BROKEN || known->state == FILE_MISSING);
    if (known->state == FILE_MISSING) {
        registry_refuse_unknown(known->name, why);
        why->may_pass = asked_ms > 0 && known->changed_ms > 0 &&
                        clock_ms() < known->changed_ms + MISSING_WAIT_MS;
    } else if (record_may_be_saving(known)) {
        (void)refuse(why, PROBLEM_OVERLOADED, "%s; if it is still being written, try again shortly",
                     known->fault.detail);
        why->may_pass = clock_ms() < asked_ms + BROKEN_WAIT_MS;
    } else {
        *why = known->fault;
        if (!known->reported) log_message(LOG_WARNING, "environment_broken", "%s", why->detail);
        known->reported = true;
    }
}

environment_summary *record_summarize(const environment *env) {
    environment_summary *summary =
        calloc(1, sizeof *summary + env->robot_count * sizeof *summary->robots);
    if (!summary) return NULL;
    summary->revision = env->revision;
    summary->robot_count = env->robot_count;
    for (size_t i = 0; i < env->robot_count; i++) {
        robot_summary *robot = &summary->robots[i];
        snprintf(robot->name, sizeof robot->name, "%s", env->robots[i].name);
        robot->shape = env->robots[i].shape;
        robot->timeout_ms = env->robots[i].defaults.timeout_ms;
    }
    return summary;
}

size_t record_estimate_bytes(const environment *env) {
    size_t points = 0;
    for (const char *at = env->text.data; (at = strchr(at, '[')); at++) points++;
    return env->text.size + points * BYTES_PER_VERTEX + env->robot_count * BYTES_PER_ROBOT;
}
