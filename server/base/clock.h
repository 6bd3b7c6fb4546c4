#ifndef RVGD_CLOCK_H
#define RVGD_CLOCK_H

#include <time.h>

static inline double clock_ms_of(struct timespec time) {
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static inline struct timespec clock_timespec(double ms) {
    long long ns = (long long)(ms * 1e6);
    return (struct timespec){ns / 1000000000, ns % 1000000000};
}

/* Milliseconds on a clock that never goes back. */
static inline double clock_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return clock_ms_of(now);
}

/* Milliseconds since the Unix epoch. */
static inline double clock_wall_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return clock_ms_of(now);
}

static inline double clock_thread_cpu_ms(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return clock_ms_of(used);
}

#endif
