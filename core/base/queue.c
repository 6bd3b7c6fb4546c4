#include "core/base/queue.h"

void queue_clear(min_queue *q) {
    q->count = q->last.bits = 0;
    for (size_t i = 0; i < QUEUE_BUCKETS; i++) q->filled[i / 64] = q->buckets[i].count = 0;
}

size_t queue_bytes(const min_queue *q) {
    size_t bytes = 0;
    for (size_t i = 0; i < QUEUE_BUCKETS; i++) bytes += ARRAY_BYTES(q->buckets[i]);
    return bytes;
}

void queue_free(min_queue *q) {
    for (size_t i = 0; i < QUEUE_BUCKETS; i++) free(q->buckets[i].at);
}
