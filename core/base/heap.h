/* A binary heap. A greedy search needs one, since its keys can fall; core/base/queue.h is quicker
 * for keys that only rise. */
#ifndef CORE_BASE_HEAP_H
#define CORE_BASE_HEAP_H

#include "core/base/array.h"

typedef struct {
    double key;
    uint32_t item;
} heap_entry;

typedef ARRAY(heap_entry) min_heap;

/* False when memory runs out. */
static inline bool heap_push(min_heap *heap, double key, uint32_t item) {
    if (!RESIZE(*heap, heap->count + 1)) return false;
    size_t i = heap->count - 1;
    for (; i > 0 && heap->at[(i - 1) / 2].key > key; i = (i - 1) / 2)
        heap->at[i] = heap->at[(i - 1) / 2];
    heap->at[i] = (heap_entry){key, item};
    return true;
}

/* The heap is not empty. */
static inline heap_entry heap_pop(min_heap *heap) {
    heap_entry least = heap->at[0], moved = heap->at[--heap->count];
    size_t i = 0;
    for (size_t child; (child = 2 * i + 1) < heap->count; i = child) {
        child += child + 1 < heap->count && heap->at[child + 1].key < heap->at[child].key;
        if (moved.key <= heap->at[child].key) break;
        heap->at[i] = heap->at[child];
    }
    heap->at[i] = moved;
    return least;
}

#endif
