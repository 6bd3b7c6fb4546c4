/* 128-bit hashes of content: revisions, cache keys and checksums. */
#ifndef RVGD_DIGEST_H
#define RVGD_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t high, low;
} digest;

typedef struct {
    char text[33];
} digest_name;

digest digest_of(const void *bytes, size_t size);

/* Depends on the order of the two. */
digest digest_join(digest first, digest second);

static inline bool digest_equal(digest a, digest b) {
    return a.high == b.high && a.low == b.low;
}

digest_name digest_hex(digest value);

#endif
