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

/* Equal keys go by item, so the order of pops does not depend on the order of pushes. Keys are
 * costs, whose bits sort as they do, and whole numbers compare in fewer steps. */
static inline bool heap_precedes(heap_entry a, heap_entry b) {
    union {
        double value;
        int64_t bits;
    } first = {a.key}, second = {b.key};
    return first.bits < second.bits + (a.item < b.item);
}

/* False when memory runs out. */
static inline bool heap_push(min_heap *heap, double key, uint32_t item) {
    if (!RESIZE(*heap, heap->count + 1)) return false;
    size_t i = heap->count - 1;
    heap_entry added = {key, item};
    for (; i > 0 && heap_precedes(added, heap->at[(i - 1) / 2]); i = (i - 1) / 2)
        heap->at[i] = heap->at[(i - 1) / 2];
    heap->at[i] = added;
    return true;
}

/* The heap is not empty. */
static inline heap_entry heap_pop(min_heap *heap) {
    heap_entry least = heap->at[0], moved = heap->at[--heap->count];
    size_t i = 0;
    for (size_t child; (child = 2 * i + 1) < heap->count; i = child) {
        child += child + 1 < heap->count && heap_precedes(heap->at[child + 1], heap->at[child]);
        heap->at[i] = heap->at[child];
    }
    /* The last entry belongs near the bottom, so it is quicker to go all the way down and back up.
     */
    for (; i > 0 && heap_precedes(moved, heap->at[(i - 1) / 2]); i = (i - 1) / 2)
        heap->at[i] = heap->at[(i - 1) / 2];
    heap->at[i] = moved;
    return least;
}

#endif
