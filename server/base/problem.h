/* Why something was refused, in the terms of the API's errors. */
#ifndef RVGD_PROBLEM_H
#define RVGD_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

#define PROBLEM_TABLE(X)                                                                           \
    X(INVALID_JSON, "invalid_json", 400)                                                           \
    X(INVALID_REQUEST, "invalid_request", 400)                                                     \
    X(INVALID_ENVIRONMENT, "invalid_environment", 400)                                             \
    X(UNAUTHORIZED, "unauthorized", 401)                                                           \
    X(READ_ONLY, "read_only", 403)                                                                 \
    X(FORBIDDEN_ORIGIN, "forbidden_origin", 403)                                                   \
    X(NOT_FOUND, "not_found", 404)                                                                 \
    X(UNKNOWN_ENVIRONMENT, "unknown_environment", 404)                                             \
    X(UNKNOWN_ROBOT, "unknown_robot", 404)                                                         \
    X(UNKNOWN_PLACE, "unknown_place", 404)                                                         \
    X(METHOD_NOT_ALLOWED, "method_not_allowed", 405)                                               \
    X(REVISION_MISMATCH, "revision_mismatch", 412)                                                 \
    X(LIMIT_EXCEEDED, "limit_exceeded", 413)                                                       \
    X(NO_PATH, "no_path", 422)                                                                     \
    X(START_IN_COLLISION, "start_in_collision", 422)                                               \
    X(GOAL_IN_COLLISION, "goal_in_collision", 422)                                                 \
    X(VIA_IN_COLLISION, "via_in_collision", 422)                                                   \
    X(START_OUTSIDE_BOUNDARY, "start_outside_boundary", 422)                                       \
    X(GOAL_OUTSIDE_BOUNDARY, "goal_outside_boundary", 422)                                         \
    X(INTERNAL_ERROR, "internal_error", 500)                                                       \
    X(OVERLOADED, "overloaded", 503)                                                               \
    X(TIMEOUT, "timeout", 503)                                                                     \
    X(SHUTTING_DOWN, "shutting_down", 503)                                                         \
    X(STORAGE_FAILED, "storage_failed", 507)

typedef enum {
    PROBLEM_NONE,
#define PROBLEM_ENUM(name, code, status) PROBLEM_##name,
    PROBLEM_TABLE(PROBLEM_ENUM)
#undef PROBLEM_ENUM
        PROBLEM_COUNT
} problem_code;

typedef struct {
    problem_code code;
    char detail[768];
    char pointer[320]; /* a JSON pointer, or empty */
    /* Each is 0 where it does not apply. */
    const char *limit; /* a flag; static */
    int line, column;
    int resolution;
    bool may_pass;   /* within moments, so the daemon runs the request again instead of answering */
    bool lacks_disk; /* nothing was written, and freeing disk space would help */
    bool has_leg;
    size_t leg;     /* the index of the leg that failed */
    char zone[128]; /* the name of the zone that stands in the way */
} problem;

const char *problem_name(problem_code code);
int problem_status(problem_code code);

__attribute__((format(printf, 5, 6))) void problem_set(problem *why, problem_code code,
                                                       const char *pointer, const char *limit,
                                                       const char *format, ...);

/* These fill in *why and are false, so that `return refuse(...)` ends a function that failed. */
#define refuse(why, code, ...) (problem_set(why, code, "", NULL, __VA_ARGS__), false)
#define refuse_at(why, code, pointer, ...)                                                         \
    (problem_set(why, code, pointer, NULL, __VA_ARGS__), false)
#define refuse_limit(why, limit, pointer, ...)                                                     \
    (problem_set(why, PROBLEM_LIMIT_EXCEEDED, pointer, limit, __VA_ARGS__), false)
#define refuse_no_memory(why)                                                                      \
    refuse(why, PROBLEM_OVERLOADED,                                                                \
           "the daemon is out of memory (see --total-memory-mb); try again shortly")

#endif
