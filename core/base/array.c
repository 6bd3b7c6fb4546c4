#include "core/base/array.h"

#include <string.h>

bool array_grow(void *items, size_t *room, size_t need, size_t item_size) {
    size_t size = *room + *room / 2 + 16;
    if (size < need) size = need;
    if (size > SIZE_MAX / item_size) return false;
    void *block;
    memcpy(&block, items, sizeof block);
    block = realloc(block, size * item_size);
    if (!block) return false;
    memcpy(items, &block, sizeof block);
    *room = size;
    return true;
}

size_t array_thin(void *items, size_t count, size_t item_size,
                  int (*compare)(const void *, const void *),
                  bool (*are_alike)(const void *, const void *)) {
    qsort(items, count, item_size, compare);
    char *first = items, *kept_end = first;
    for (const char *item = first; item < first + count * item_size; item += item_size) {
        const char *kept = first;
        while (kept < kept_end && !are_alike(kept, item)) kept += item_size;
        if (kept < kept_end) continue;
        memmove(kept_end, item, item_size);
        kept_end += item_size;
    }
    return (size_t)(kept_end - first) / item_size;
}
