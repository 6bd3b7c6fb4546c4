/* Preloaded, it gives the daemon's own code a monotonic clock that only the test moves: the count
 * of milliseconds in the file TEST_CLOCK. The libraries keep the real one, so the loop ticks on. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static atomic_llong *now_ms;
static void *program;

static void *object_of(void *code) {
    Dl_info found;
    return dladdr(code, &found) ? found.dli_fbase : NULL;
}

__attribute__((constructor)) static void map_clock(void) {
    int file = open(getenv("TEST_CLOCK"), O_RDONLY);
    now_ms = mmap(NULL, sizeof *now_ms, PROT_READ, MAP_SHARED, file, 0);
    if (now_ms == MAP_FAILED) abort();
    close(file);
    program = object_of((void *)getauxval(AT_ENTRY));
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    if (clock != CLOCK_MONOTONIC || !program || object_of(__builtin_return_address(0)) != program)
        return (int)syscall(SYS_clock_gettime, clock, time);
    long long ms = *now_ms;
    *time = (struct timespec){ms / 1000, ms % 1000 * 1000000};
    return 0;
}
