#include "core/base/table.h"

#include <string.h>

/* Enough for a short search, and quick to clear. */
#define FIRST_SLOTS 1024

static table_slot *slot_for(const cell_table *table, uint64_t key) {
    size_t mask = table->slots.count - 1, i = key & mask;
    while (table->slots.at[i].key != 0 && table->slots.at[i].key != key) i = (i + 1) & mask;
    return &table->slots.at[i];
}

uint32_t table_get(const cell_table *table, uint64_t key) {
    if (table->used == 0) return NO_ID;
    const table_slot *slot = slot_for(table, key);
    return slot->key ? slot->value : NO_ID;
}

/* The old slots wait behind the new ones while they are filed again. */
static bool grow(cell_table *table) {
    size_t old = table->slots.count, size = old ? 2 * old : FIRST_SLOTS;
    if (!RESERVE(table->slots, size + old)) return false;
    table_slot *at = table->slots.at;
    memcpy(at + size, at, old * sizeof *at);
    memset(at, 0, size * sizeof *at);
    table->slots.count = size;
    for (size_t i = size; i < size + old; i++)
        if (at[i].key) *slot_for(table, at[i].key) = at[i];
    return true;
}

uint32_t *table_entry(cell_table *table, uint64_t key) {
    if (2 * table->used >= table->slots.count && !grow(table)) return NULL;
    table_slot *slot = slot_for(table, key);
    if (slot->key == 0) {
        *slot = (table_slot){key, NO_ID};
        table->used++;
    }
    return &slot->value;
}
