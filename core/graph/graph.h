/* A built graph: a grid of tiles. Its blob is a header, and then the tiles that are not empty, all
 * in the machine's byte order. */
#ifndef CORE_GRAPH_GRAPH_H
#define CORE_GRAPH_GRAPH_H

#include "core/graph/layer_stack.h"
#include "core/graph/tile.h"

#define GRAPH_MAGIC 0x31475652u /* "RVG1" */

typedef struct {
    uint32_t magic, format;
    uint64_t fingerprint; /* of the obstacles and the robot */
    uint64_t layout; /* a hash of the tiles' headers: equal ones mean that nodes' ids carry over */
    uint32_t resolution, tiles;
} graph_header;

struct rvg_graph {
    atomic_size_t references;
    layer_stack stack;
    graph_header header;
    int tile_columns, tile_rows;
    uint32_t grid_tiles;   /* header.tiles is twice this with an overlay (overlay.h) */
    graph_tile **tiles;    /* row by row; NULL where there is nothing */
    int aisle_count;       /* of different headings */
    uint64_t nodes, edges; /* the robot's: those of the disc layer are left out */
    size_t tile_bytes;
    _Atomic(void *) blob; /* made on demand */
};

/* A graph with a zeroed stack. The caller makes that, and then calls graph_lay_out. */
rvg_status graph_create(rvg_graph **graph);

/* Fills in the header, and makes the grid of tiles, all empty. */
rvg_status graph_lay_out(rvg_graph *graph);

/* Sums up the finished tiles. */
rvg_status graph_finish(rvg_graph *graph);

static inline uint32_t tile_of_cell(const rvg_graph *graph, unsigned column, unsigned row) {
    return row / TILE_WIDTH * graph->tile_columns + column / TILE_WIDTH;
}

/* At the grid's edge, some of them are outside it. */
static inline cell_block tile_cells(const rvg_graph *graph, uint32_t number) {
    number %= graph->grid_tiles;
    int left = (int)number % graph->tile_columns * TILE_WIDTH;
    int bottom = (int)number / graph->tile_columns * TILE_WIDTH;
    return (cell_block){left, bottom, left + TILE_WIDTH - 1, bottom + TILE_WIDTH - 1};
}

/* Writes a tile's number and those of the tiles round it, in order, and returns their count. */
#define MAX_TILES_AROUND 9
int tiles_around(const rvg_graph *graph, uint32_t number, uint32_t around[MAX_TILES_AROUND]);

static inline const node *node_at(const rvg_graph *graph, node_id id) {
    return &graph->tiles[id.tile]->nodes[id.index];
}

static inline int first_aisle_layer(const layer_stack *s) {
    return disc_layer(s) + 1;
}

/* Within the stored copy of the layers. */
static inline double layer_heading(const layer_stack *s, const graph_tile *t, int layer) {
    return layer <= disc_layer(s) ? s->poses[layer].theta
                                  : t->aisles[layer - first_aisle_layer(s)].theta;
}

typedef struct {
    double angle; /* signed */
    int copies;   /* 1 or -1 if it passes the end of the stored layers, into another copy */
} turn_of_edge;

static inline turn_of_edge edge_turn(const rvg_graph *graph, node_id from, edge e) {
    if (e.kind == MOVE) return (turn_of_edge){0, 0};
    const layer_stack *s = &graph->stack;
    int way = e.kind == TURN_UP ? 1 : -1;
    double turn = layer_heading(s, graph->tiles[e.tile], node_at(graph, edge_end(e))->layer) -
                  layer_heading(s, graph->tiles[from.tile], node_at(graph, from)->layer);
    return way * turn > 0 ? (turn_of_edge){turn, 0}
                          : (turn_of_edge){turn + way * s->layers * s->step, way};
}

/* The node in the next even layer of a site that turns up, or NO_NODE. */
node_id node_above(const rvg_graph *graph, node_id id);

#endif
