/* A hash table from cells of a grid to numbers. Cells are known only by a hash of their indices:
 * two that share one are taken for the same, which at 64 bits is too rare to matter to a search. */
#ifndef CORE_BASE_TABLE_H
#define CORE_BASE_TABLE_H

#include "core/base/array.h"

typedef struct {
    uint64_t key; /* 0 while the slot is empty */
    uint32_t value;
} table_slot;

/* Starts zeroed. */
typedef struct {
    ARRAY(table_slot) slots; /* a power of two of them, or none */
    size_t used;
} cell_table;

/* Folds one more index into a key, which is never 0. */
static inline uint64_t cell_key(uint64_t key, int64_t index) {
    key = (key ^ (uint64_t)index) * 0x9e3779b97f4a7c15u;
    return (key ^ key >> 32) | (uint64_t)1 << 63;
}

/* NO_ID if the key has none. */
uint32_t table_get(const cell_table *table, uint64_t key);

/* The key's value, NO_ID if it is new. It stays in place until the next call. NULL without memory.
 */
uint32_t *table_entry(cell_table *table, uint64_t key);

static inline void table_clear(cell_table *table) {
    table->slots.count = table->used = 0;
}

#endif
