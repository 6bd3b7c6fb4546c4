/* A four-way min-heap. A key is never lowered: push the item again, and skip it when stale. */
#ifndef CORE_BASE_HEAP_H
#define CORE_BASE_HEAP_H

#include "core/base/array.h"

typedef struct {
    double key;
    uint32_t item;
} heap_entry;

typedef ARRAY(heap_entry) heap;

static inline bool heap_push(heap *h, double key, uint32_t item) {
    if (!RESERVE(*h, h->count + 4)) return false;
    size_t i = h->count++;
    for (; i > 0 && h->at[(i - 1) / 4].key > key; i = (i - 1) / 4) h->at[i] = h->at[(i - 1) / 4];
    h->at[i] = (heap_entry){key, item};
    return true;
}

static inline heap_entry heap_pop(heap *h) {
    heap_entry *at = h->at, top = at[0], moved = at[--h->count];
    size_t i = 0, count = h->count;
    /* Copies of the moved entry fill the last family, so that choosing a child needs no branch. */
    at[count + 1] = at[count + 2] = moved;
    for (size_t child = 1; child < count; child = 4 * i + 1) {
        size_t left = child + (at[child + 1].key < at[child].key);
        size_t right = child + 2 + (at[child + 3].key < at[child + 2].key);
        size_t least = left + (right - left) * (at[right].key < at[left].key);
        if (!(at[least].key < moved.key)) break;
        at[i] = at[least];
        i = least;
    }
    at[i] = moved;
    return top;
}

#endif
