/* A built graph: one flat block that is searched as it is stored. In the machine's byte order it
 * holds a header, the layers' headings, the nodes, the edges, the marks and the cells' starts. */
#ifndef CORE_GRAPH_GRAPH_H
#define CORE_GRAPH_GRAPH_H

#include "core/graph/layer_stack.h"

#define MAX_LANDMARKS 7

typedef struct {
    uint32_t magic, format;
    uint64_t fingerprint; /* of the map and the robot */
    uint32_t resolution, layers, nodes, edges, cells, landmarks;
} graph_header;

/* Each node has its component, and then its distance from each of that component's landmarks. */
typedef union {
    uint32_t component;
    float distance;
} mark;

struct rvg_graph {
    atomic_size_t references;
    layer_stack stack;
    graph_header *header; /* the block */
    size_t size;
    double *headings; /* per layer: the even ones, then those for aisles */
    node *nodes;      /* layer by layer, and one more, which ends the last one's edges */
    edge *edges;      /* each in both directions */
    mark *marks;
    uint32_t *starts; /* for each even layer, as in layer_nodes */
};

/* A graph with its stack, and no block yet. The caller releases *graph even on failure. */
rvg_status graph_begin(rvg_map *map, rvg_robot *robot, int resolution, rvg_graph **graph);

/* With the counts that only a build knows still 0. */
graph_header graph_header_for(const layer_stack *s);
size_t graph_block_size(const graph_header *header, const layer_stack *s);

/* Points the graph into its block, whose header is filled in. */
void graph_attach(rvg_graph *graph, graph_header *block);

static inline layer_nodes graph_layer(const rvg_graph *graph, int layer) {
    return (layer_nodes){graph->nodes, graph->starts + (size_t)layer * 2 * graph->header->cells};
}
static inline mark *marks_of(const rvg_graph *graph, uint32_t n) {
    return graph->marks + (size_t)n * (graph->header->landmarks + 1);
}

#endif
