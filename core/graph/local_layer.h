/* A layer at a heading between the even ones, made only in the cells that are asked for. It has
 * vertices of its own, and meets the graph at the sites that turn through its heading. */
#ifndef CORE_GRAPH_LOCAL_LAYER_H
#define CORE_GRAPH_LOCAL_LAYER_H

#include "core/graph/layer_stack.h"

typedef struct {
    uint32_t first, end;
    bool made;
} vertex_range;

/* Starts zeroed, and may be opened again. */
typedef struct {
    oriented_robot robot;
    node_list vertices;
    bool grows; /* looking into a cell makes it */
    vertex_range *cells;
    size_t cell_room;
    id_list made;
} local_layer;

rvg_status local_layer_open(local_layer *layer, const layer_stack *s, const rvg_map *extra,
                            double theta, bool grows);
rvg_status local_layer_make_cell(local_layer *layer, uint32_t cell);
void local_layer_free(local_layer *layer);

#endif
