/* Goes through the nodes of one layer in a block of cells, those of an overlay included. */
#ifndef CORE_GRAPH_NEARBY_H
#define CORE_GRAPH_NEARBY_H

#include "core/graph/graph.h"

typedef struct {
    const rvg_graph *graph;
    int layer, column, row;
    cell_block cells;
    uint32_t number; /* of the present tile */
    const graph_tile *tile;
    uint32_t next, end;
} nearby_nodes;

static inline nearby_nodes nodes_in_cells(const rvg_graph *graph, int layer, cell_block cells) {
    return (nearby_nodes){graph,        layer, cells.left - 1,
                          cells.bottom, cells, .number = graph->header.tiles};
}

/* NULL after the last. */
static inline const node *next_nearby(nearby_nodes *near, node_id *id) {
    while (near->next == near->end) {
        near->number += near->graph->grid_tiles;
        if (near->number >= near->graph->header.tiles) {
            if (++near->column > near->cells.right) {
                if (++near->row > near->cells.top) return NULL;
                near->column = near->cells.left;
            }
            near->number = tile_of_cell(near->graph, near->column, near->row);
        }
        near->tile = near->graph->tiles[near->number];
        if (!near->tile) continue;
        const uint32_t *starts =
            cell_starts(near->tile, near->layer, cell_in_tile(near->column, near->row));
        near->next = starts[0];
        near->end = starts[2];
    }
    *id = (node_id){near->number, near->next};
    return &near->tile->nodes[near->next++];
}

#endif
