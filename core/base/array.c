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
