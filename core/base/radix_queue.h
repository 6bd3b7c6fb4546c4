/* A priority queue for Dijkstra's search: no key may be less than the last one popped. An entry
 * waits in the bucket of the highest hexadecimal digit in which it differs from that one. */
#ifndef CORE_BASE_RADIX_QUEUE_H
#define CORE_BASE_RADIX_QUEUE_H

#include "core/base/array.h"

#define RADIX_BUCKETS 128 /* eight places of sixteen digits */

typedef struct {
    union {
        float key; /* not negative, so that its bits sort as it does */
        uint32_t bits;
    };
    uint32_t item;
} radix_entry;

/* Starts zeroed. */
typedef struct {
    size_t count;
    uint32_t last;
    uint64_t filled[RADIX_BUCKETS / 64];
    ARRAY(radix_entry) buckets[RADIX_BUCKETS];
} radix_queue;

static inline bool radix_file(radix_queue *q, radix_entry entry) {
    unsigned shift = (31 - (unsigned)__builtin_clz((entry.bits ^ q->last) | 1)) & ~3u;
    unsigned bucket = 4 * shift + (entry.bits >> shift & 15);
    q->filled[bucket / 64] |= (uint64_t)1 << bucket % 64;
    return PUSH(q->buckets[bucket], entry);
}

/* This and radix_pop are false when memory runs out, after which the queue can only be freed. */
static inline bool radix_push(radix_queue *q, float key, uint32_t item) {
    q->count++;
    return radix_file(q, (radix_entry){{key}, item});
}

static inline bool radix_pop(radix_queue *q, radix_entry *least) {
    unsigned word = q->filled[0] == 0,
             bucket = 64 * word + (unsigned)__builtin_ctzll(q->filled[word]);
    radix_entry *at = q->buckets[bucket].at;
    size_t rest = --q->buckets[bucket].count;
    *least = at[rest];
    bool mixed = bucket >= 16; /* in the last place, a bucket's keys are all equal */
    for (size_t i = 0; mixed && i < rest; i++) {
        radix_entry other = at[i], best = *least;
        at[i] = other.bits < best.bits ? best : other;
        *least = other.bits < best.bits ? other : best;
    }
    q->last = least->bits;
    q->count--;
    if (mixed) q->buckets[bucket].count = 0;
    if (q->buckets[bucket].count == 0) q->filled[word] &= q->filled[word] - 1;
    for (size_t i = 0; mixed && i < rest; i++)
        if (!radix_file(q, at[i])) return false;
    return true;
}

static inline void radix_free(radix_queue *q) {
    for (size_t i = 0; i < RADIX_BUCKETS; i++) free(q->buckets[i].at);
}

#endif
