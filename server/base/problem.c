#include "server/base/problem.h"

#include <stdarg.h>
#include <stdio.h>

static const struct {
    const char *name;
    int status;
} kinds[] = {
#define PROBLEM_KIND(name, code, status) [PROBLEM_##name] = {code, status},
    PROBLEM_TABLE(PROBLEM_KIND)
#undef PROBLEM_KIND
};

const char *problem_name(problem_code code) {
    return kinds[code].name;
}

int problem_status(problem_code code) {
    return kinds[code].status;
}

void problem_set(problem *why, problem_code code, const char *pointer, const char *limit,
                 const char *format, ...) {
    /* Filled in apart, since the arguments may point into *why. */
    problem made = {.code = code, .limit = limit};
    snprintf(made.pointer, sizeof made.pointer, "%s", pointer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.detail, sizeof made.detail, format, arguments);
    va_end(arguments);
    *why = made;
}
