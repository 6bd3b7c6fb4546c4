/* A square of the map with its nodes in every layer, and their edges. A finished tile never
 * changes, so the graphs before and after an edit share all that the edit did not touch.
 *
 * Its layers are the even ones, then the disc layer, then its own aisle layers. In each, the nodes
 * are filed cell by cell: a cell's vertices, and then its sites. */
#ifndef CORE_GRAPH_TILE_H
#define CORE_GRAPH_TILE_H

#include <stdatomic.h>

#include "core/graph/node.h"

/* Cells along a side, so at least 8.4 radii. Smaller tiles make edits cheaper, but each chooses its
 * sites alone, so more needless ones are kept. */
#define TILE_WIDTH 4
#define CELLS_PER_TILE (TILE_WIDTH * TILE_WIDTH)
#define STARTS_PER_LAYER ((size_t)2 * CELLS_PER_TILE)

typedef struct {
    vec at;
    int first, count; /* the slices that it serves, counted round the stored layers */
} site;

/* Between a corner and a wall. The robot fits through at theta, but in no even layer. */
typedef struct {
    double theta, width;
    vec at; /* the corner */
} narrow_gap;

typedef struct {
    double theta;
    uint32_t slice; /* in which theta lies */
    uint32_t cells; /* a bit for each in which it has vertices */
} aisle_layer;

/* The region that the search for a node's edges looked at. A change elsewhere leaves them alone. */
typedef struct {
    uint64_t past_near : 48; /* directions; see swept_region.h */
    uint64_t reach : 16;     /* along either axis, in REACH_UNITs */
    uint64_t past_far;
} swept_region;

typedef struct {
    uint32_t number, aisles, nodes, edges, sites, gaps;
} tile_header;

/* A loaded blob. Its tiles lie in it, since copying them out would take as long as reading it. */
typedef struct {
    atomic_size_t references;
    char *bytes;
} shared_blob;

void blob_release(shared_blob *blob);

/* What is stored is the header, and then the arrays in this order. */
typedef struct {
    atomic_size_t references;
    shared_blob *blob; /* in which that lies; or NULL, and it follows this struct */
    char *stored;
    size_t size;
    tile_header header;
    unsigned reach; /* the greatest of its nodes' */
    aisle_layer *aisles;
    site *sites;      /* those beside its walls, which may stand in a neighbouring tile */
    narrow_gap *gaps; /* at its corners */
    node *nodes;      /* and one more, which ends the last one's edges */
    swept_region *swept;
    node_id *anchors; /* per node: the nearest vertex of the disc layer in view, or NO_NODE */
    uint32_t *starts; /* STARTS_PER_LAYER for each layer, and two more that end the last */
    edge *edges;      /* for each node, those FOUND_BY_BOTH come first and those FOUND_HERE last */
} graph_tile;

/* even_layers is the number of stored even layers. */
size_t tile_size(const tile_header *header, int even_layers);

/* With unset arrays. NULL when memory runs out. */
graph_tile *tile_create(const tile_header *header, int even_layers);

/* One that is stored in a blob, which it retains. NULL when memory runs out. */
graph_tile *tile_in_blob(shared_blob *blob, char *stored, int even_layers);

/* A copy with room for that many edges, which are unset. NULL when memory runs out. */
graph_tile *tile_copy(const graph_tile *t, uint32_t edges, int even_layers);

void tile_find_reach(graph_tile *t);
void tile_release(graph_tile *t);

/* Its index in t->aisles, or -1. */
static inline int tile_find_aisle(const graph_tile *t, double theta) {
    for (uint32_t i = 0; i < t->header.aisles; i++)
        if (t->aisles[i].theta == theta) return (int)i;
    return -1;
}

static inline unsigned cell_in_tile(unsigned column, unsigned row) {
    return row % TILE_WIDTH * TILE_WIDTH + column % TILE_WIDTH;
}

/* The cell's vertices run from [0] to [1], and its sites on to [2]. */
static inline const uint32_t *cell_starts(const graph_tile *t, int layer, unsigned cell) {
    return t->starts + layer * STARTS_PER_LAYER + 2 * (size_t)cell;
}

static inline uint32_t layer_start(const graph_tile *t, int layer) {
    return t->starts[layer * STARTS_PER_LAYER];
}

static inline const edge *edges_begin(const graph_tile *t, uint32_t index) {
    return t->edges + t->nodes[index].first_edge;
}
static inline const edge *edges_end(const graph_tile *t, uint32_t index) {
    return edges_begin(t, index + 1);
}

#endif
