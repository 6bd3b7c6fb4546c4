/* Runs a program on bytes that may be hostile. It can make no socket; it can open only the system's
 * programs and libraries, and those only to read; and its time and memory are bounded. */
#ifndef RVGD_IMPORT_SANDBOX_H
#define RVGD_IMPORT_SANDBOX_H

#include "server/base/buffer.h"
#include "server/import/job.h"

/* The name under which the program opens its input. */
#define SANDBOX_INPUT "/proc/self/fd/0"

typedef struct {
    const char *const *arguments;   /* the program's path first; ends in NULL */
    const char *const *environment; /* all of it; ends in NULL */
    const void *input;
    size_t input_size;
} sandbox_command;

typedef struct {
    buffer output, errors; /* terminated */
    bool succeeded;        /* its exit status was 0 */
} sandbox_outcome;

/* False if it could not run, was cancelled, or reached a limit. The caller frees both buffers. */
bool sandbox_run(import_job *job, const sandbox_command *command, sandbox_outcome *outcome);

#endif
