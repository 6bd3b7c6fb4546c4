/* A layer at a heading between the even ones, made only in the cells that are asked for. It has
 * bends of its own, and meets the graph at the sites that turn through its heading. */
#ifndef CORE_GRAPH_ODD_LAYER_H
#define CORE_GRAPH_ODD_LAYER_H

#include "core/graph/stack.h"

typedef struct {
    uint32_t first, end;
    bool made;
} bend_range;

/* Starts zeroed, and may be opened again. */
typedef struct {
    stance stance;
    node_list bends;
    bool grows; /* looking into a cell makes it */
    bend_range *cells;
    size_t cell_room;
    id_list made;
} odd_layer;

rvg_status odd_layer_open(odd_layer *layer, const stack *s, const rvg_map *extra, double theta,
                          bool grows);
rvg_status odd_layer_make_cell(odd_layer *layer, uint32_t cell);
void odd_layer_free(odd_layer *layer);

#endif
