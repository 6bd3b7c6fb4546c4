/* A layer at a query's own heading, whose vertices are found only in the cells that are asked for.
 * It meets the graph at the sites that turn through its heading. */
#ifndef CORE_GRAPH_LOCAL_LAYER_H
#define CORE_GRAPH_LOCAL_LAYER_H

#include "core/graph/layer_stack.h"

typedef struct {
    uint32_t first, end;
    bool made;
} vertex_range;

/* Starts zeroed, and may be opened again. */
typedef struct {
    const layer_stack *stack;
    oriented_robot robot;
    node_list vertices;
    ARRAY(vertex_range) cells;
    id_list made; /* the cells to clear for the next heading */
} local_layer;

rvg_status local_layer_open(local_layer *layer, const layer_stack *s, double theta);

/* Finds the cell's vertices if that has not been done, which may move layer->vertices. */
rvg_status local_layer_cell(local_layer *layer, int column, int row, vertex_range *range);

size_t local_layer_bytes(const local_layer *layer);
void local_layer_free(local_layer *layer);

#endif
