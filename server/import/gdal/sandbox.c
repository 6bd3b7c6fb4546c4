/* The input and both outputs are files in memory: they need no temporary folder, the input can be
 * sought in, and the kernel bounds the outputs' size. */
#include "server/import/gdal/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/limits.h"
#include "server/import/gdal/confine.h"

/* The output holds about 3 million points, and the time and memory are ample for listing those. */
#define MAX_MEMORY_MB 384
#define MAX_OUTPUT_MB 128
#define MAX_CPU_SECONDS 30
#define MAX_WALL_SECONDS 60
/* How soon an exit or a cancellation is noticed. */
#define POLL_MICROSECONDS 5000
/* As a shell reports a program that it could not start. */
#define EXIT_NOT_STARTED 126

enum { STREAMS = 3 }; /* standard input, output and error */

static bool set_limit(int resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) return false;
    if (most < limit.rlim_max) limit.rlim_max = most;
    limit.rlim_cur = limit.rlim_max;
    return setrlimit(resource, &limit) == 0;
}

/* Other threads may have held locks at the fork, so this makes only system calls. */
static _Noreturn void become_program(const sandbox_command *command, const int *streams,
                                     int ruleset) {
    sigset_t none;
    sigemptyset(&none);
    bool ready = sigprocmask(SIG_SETMASK, &none, NULL) == 0 &&
                 signal(SIGXFSZ, SIG_DFL) != SIG_ERR && setpgid(0, 0) == 0 &&
                 prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && confine_self(ruleset);
    for (int i = 0; i < STREAMS; i++) ready = ready && dup2(streams[i], i) == i;
    closefrom(STREAMS);
    if (ready && set_limit(RLIMIT_CORE, 0) && set_limit(RLIMIT_CPU, MAX_CPU_SECONDS) &&
        set_limit(RLIMIT_FSIZE, MAX_OUTPUT_MB * MEGABYTE) &&
        set_limit(RLIMIT_DATA, MAX_MEMORY_MB * MEGABYTE))
        execve(command->arguments[0], (char *const *)command->arguments,
               (char *const *)command->environment);
    _exit(EXIT_NOT_STARTED);
}

static bool fail_system(import_job *job, const char *action) {
    return job_allocated(job, errno != ENOMEM && errno != EAGAIN && errno != EMFILE) &&
           job_fail(job, IMPORT_BAD_MAP, PART_MAP, "GDAL could not be run: %s: %s", action,
                    strerror(errno));
}

/* Ends the child, and any that it started, if it is cancelled or late. Returns its status. */
static int await(import_job *job, pid_t child) {
    double deadline = clock_ms() + 1e3 * MAX_WALL_SECONDS;
    siginfo_t ended = {0};
    while (waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && !ended.si_pid &&
           job_continues(job) && clock_ms() < deadline)
        usleep(POLL_MICROSECONDS);
    /* It has not been reaped yet, so its id is still its own. */
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

static bool read_stream(import_job *job, int stream, buffer *text) {
    if (lseek(stream, 0, SEEK_SET) != 0 || !file_read(stream, MAX_OUTPUT_MB * MEGABYTE, text))
        return fail_system(job, "reading its output");
    buffer_add(text, "", 1);
    if (!job_allocated(job, !text->failed)) return false;
    text->size--;
    return true;
}

static bool run_on(import_job *job, const sandbox_command *command, const int *streams, int ruleset,
                   sandbox_outcome *outcome) {
    if (!file_write(streams[STDIN_FILENO], command->input, command->input_size))
        return fail_system(job, "passing the file");
    pid_t child = fork();
    if (child < 0) return fail_system(job, "fork");
    if (child == 0) become_program(command, streams, ruleset);
    int status = await(job, child);
    if (job->status != IMPORT_OK) return false;
    if (WIFSIGNALED(status))
        return job_fail(job, IMPORT_TOO_LARGE, PART_MAP,
                        "GDAL was stopped (%s): the file is damaged, or needs over %d s, %d MB of "
                        "memory or %d MB of geometry",
                        strsignal(WTERMSIG(status)), MAX_CPU_SECONDS, MAX_MEMORY_MB, MAX_OUTPUT_MB);
    if (WEXITSTATUS(status) == EXIT_NOT_STARTED)
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP, "%s could not be started in its sandbox",
                        command->arguments[0]);
    outcome->succeeded = WEXITSTATUS(status) == 0;
    return read_stream(job, streams[STDOUT_FILENO], &outcome->output) &&
           read_stream(job, streams[STDERR_FILENO], &outcome->errors);
}

/* Numbered above the standard streams, which it may be copied onto in any order. */
static int open_stream(void) {
    int first = memfd_create("rvgd-import", MFD_CLOEXEC);
    if (first < 0) return -1;
    int stream = fcntl(first, F_DUPFD_CLOEXEC, STREAMS);
    close(first);
    return stream;
}

bool sandbox_run(import_job *job, const sandbox_command *command, sandbox_outcome *outcome) {
    *outcome = (sandbox_outcome){0};
    int ruleset = -1, streams[STREAMS], opened = 0;
    if (confine_has_landlock() && (ruleset = confine_make_ruleset(command->arguments[0])) < 0)
        return fail_system(job, "Landlock");
    while (opened < STREAMS && (streams[opened] = open_stream()) >= 0) opened++;
    bool ran = opened == STREAMS ? run_on(job, command, streams, ruleset, outcome)
                                 : fail_system(job, "memfd_create");
    while (opened > 0) close(streams[--opened]);
    if (ruleset >= 0) close(ruleset);
    return ran;
}
