/* A graph with a query's obstacles. It shares the tiles of the graph without them, and has a second
 * grid of tiles, the overlay, for the nodes that the obstacles bring. Old nodes and edges are left
 * as they are, so whoever follows an edge must ask whether an obstacle cuts it. */
#ifndef CORE_GRAPH_OVERLAY_H
#define CORE_GRAPH_OVERLAY_H

#include "core/graph/graph.h"

static inline bool has_overlay(const rvg_graph *graph) {
    return graph->stack.extra != NULL;
}

/* Whether there are obstacles, and none has a wall within reach of a point, or of a cell. */
static inline bool is_far_from_obstacles(const layer_stack *s, vec at, double reach) {
    return s->extra && disc_is_clear(&s->added, at, reach);
}

static inline bool is_cell_far_from_obstacles(const layer_stack *s, int column, int row,
                                              double reach) {
    box cell = block_bounds(&s->index, (cell_block){column, row, column, row});
    return is_far_from_obstacles(s, between(cell.low, cell.high, 0.5),
                                 reach + M_SQRT1_2 * s->index.cell);
}

/* For a graph with an overlay, and an edge from a node that is free. */
bool obstacle_cuts_edge(const rvg_graph *graph, node_id from, edge e);

static inline bool is_cut(const rvg_graph *graph, node_id from, edge e) {
    return has_overlay(graph) && obstacle_cuts_edge(graph, from, e);
}

/* Whether the disc meets one of the obstacles as it moves from a point that is free. */
static inline bool is_cut_for_disc(const rvg_graph *graph, vec from, vec to) {
    const layer_stack *s = &graph->stack;
    return has_overlay(graph) &&
           solid_is_blocked(layer_solid(s, disc_layer(s)), &s->added, from, to);
}

#endif
