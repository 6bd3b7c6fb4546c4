/* Where a search keeps its data for each tile. A tile gets its place when it is first touched, so
 * the memory and the clearing follow the search, not the size of the map. */
#ifndef CORE_SEARCH_TILE_TABLE_H
#define CORE_SEARCH_TILE_TABLE_H

#include "core/graph/graph.h"

/* Starts zeroed. */
typedef struct {
    id_list first; /* per tile: where its data begins in the user's own array, or NO_ID */
    id_list touched;
} tile_table;

/* These two are false when memory runs out. */
static inline bool tile_table_reset(tile_table *table, const rvg_graph *graph) {
    while (table->touched.count > 0)
        table->first.at[table->touched.at[--table->touched.count]] = NO_ID;
    while (table->first.count < graph->header.tiles)
        if (!PUSH(table->first, NO_ID)) return false;
    return true;
}

static inline bool tile_table_add(tile_table *table, uint32_t tile, size_t first, size_t count) {
    if (first + count >= NO_ID || !PUSH(table->touched, tile)) return false;
    table->first.at[tile] = (uint32_t)first;
    return true;
}

static inline size_t tile_table_bytes(const tile_table *table) {
    return ARRAY_BYTES(table->first) + ARRAY_BYTES(table->touched);
}

static inline void tile_table_free(tile_table *table) {
    free(table->first.at);
    free(table->touched.at);
}

#endif
