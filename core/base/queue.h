/* A radix queue: a priority queue for searches, whose keys only rise. An entry waits in the bucket
 * of the highest hexadecimal digit in which its key's bits differ from the last one popped. A key
 * is never lowered: push the item again, and skip it when stale. */
#ifndef CORE_BASE_QUEUE_H
#define CORE_BASE_QUEUE_H

#include <assert.h>

#include "core/base/array.h"

#define QUEUE_BUCKETS 256 /* sixteen places of sixteen digits */

typedef union {
    double value; /* not negative, so that its bits sort as it does */
    uint64_t bits;
} queue_key;

typedef struct {
    queue_key key;
    uint32_t item;
} queue_entry;

/* Starts zeroed. */
typedef struct {
    size_t count;
    queue_key last;
    uint64_t filled[QUEUE_BUCKETS / 64];
    ARRAY(queue_entry) buckets[QUEUE_BUCKETS];
} min_queue;

static inline bool queue_file(min_queue *q, queue_entry entry) {
    unsigned shift = (63 - (unsigned)__builtin_clzll((entry.key.bits ^ q->last.bits) | 1)) & ~3u;
    unsigned bucket = 4 * shift + (unsigned)(entry.key.bits >> shift & 15);
    q->filled[bucket / 64] |= (uint64_t)1 << bucket % 64;
    return PUSH(q->buckets[bucket], entry);
}

/* A key below the last one popped counts as that one. This and queue_pop are false when memory runs
 * out, after which the queue must be cleared. */
static inline bool queue_push(min_queue *q, double key, uint32_t item) {
    q->count++;
    return queue_file(q, (queue_entry){{key > q->last.value ? key : q->last.value}, item});
}

/* Leaves the item's key in q->last. */
static inline bool queue_pop(min_queue *q, uint32_t *item) {
    assert(q->count > 0);
    unsigned word = 0;
    while (q->filled[word] == 0) word++;
    unsigned bucket = 64 * word + (unsigned)__builtin_ctzll(q->filled[word]);
    queue_entry *at = q->buckets[bucket].at;
    size_t rest = --q->buckets[bucket].count, least = rest;
    size_t mixed = bucket < 16 ? 0 : rest; /* in the last place, a bucket's keys are all equal */
    for (size_t i = 0; i < mixed; i++) least = at[i].key.bits < at[least].key.bits ? i : least;
    *item = at[least].item;
    q->last = at[least].key;
    q->count--;
    at[least] = at[rest];
    if (mixed == rest) {
        q->buckets[bucket].count = 0;
        q->filled[word] &= q->filled[word] - 1;
    }
    for (size_t i = 0; i < mixed; i++)
        if (!queue_file(q, at[i])) return false;
    return true;
}

void queue_clear(min_queue *q);
size_t queue_bytes(const min_queue *q);
void queue_free(min_queue *q);

#endif
