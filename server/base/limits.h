/* What the operator allows. Each has a flag, which the error that it causes names. */
#ifndef RVGD_LIMITS_H
#define RVGD_LIMITS_H

#include <stddef.h>

#define MEGABYTE ((size_t)1 << 20)

typedef struct {
    size_t max_body_mb, max_vertices, max_resolution, max_matrix_cells, max_path_poses;
    size_t queue, memory_mb, total_memory_mb, store_mb, client_timeout_ms;
} limits;

#define DEFAULT_LIMITS                                                                             \
    {                                                                                              \
        .max_body_mb = 32, .max_vertices = 500000, .max_resolution = 720,                          \
        .max_matrix_cells = 250000, .max_path_poses = 100000, .queue = 1024, .memory_mb = 2048,    \
        .total_memory_mb = 5120, .store_mb = 8192, .client_timeout_ms = 10000                      \
    }

/* What may stay in memory while no worker needs it, as divisors of --total-memory-mb. Work in
 * progress has the rest, and whatever these leave unused. */
enum {
    GRAPHS_SHARE = 2, /* the most that --memory-mb is by default */
    ENVIRONMENTS_SHARE = 8,
    LARGE_BODIES_SHARE = 8,
    SMALL_BODIES_SHARE = 64,
    ANSWERS_SHARE = 16, /* that clients have not yet read */
    CONNECTIONS_SHARE = 16,
};

static inline size_t memory_share(const limits *allowed, size_t divisor) {
    return allowed->total_memory_mb * MEGABYTE / divisor;
}

#endif
