/* Layers as their builders leave them, each with its own node numbers. */
#ifndef CORE_BUILDER_DRAFT_H
#define CORE_BUILDER_DRAFT_H

#include "core/graph/graph.h"
#include "core/graph/neighbours.h"
#include "core/graph/sites.h"

typedef struct {
    uint32_t a, b;
} node_pair;

typedef ARRAY(node_pair) pair_list;

typedef struct {
    double theta;
    node_list nodes;
    uint32_t *starts; /* of an even layer, as in layer_nodes */
    pair_list moves;
    pair_list turns_up;   /* a node here, and its site's node in the next even layer */
    pair_list turns_down; /* of an aisle's layer: the same, to the even layer before it */
    int below, above;     /* those two layers */
    uint32_t first_node;
    size_t reserved;
} draft_layer;

typedef struct {
    build_job *job;
    const layer_stack *stack;
    site_index sites;
    ARRAY(draft_layer) layers; /* the even ones, then those for aisles */
} draft;

static inline layer_nodes nodes_of_draft(const draft_layer *layer) {
    return (layer_nodes){layer->nodes.at, layer->starts};
}

static inline rvg_status reserve_layer(const draft *d, draft_layer *layer) {
    size_t starts = layer->starts ? 2 * cell_count(&d->stack->index) * sizeof(uint32_t) : 0;
    return job_reserve(d->job, &layer->reserved,
                       starts + ARRAY_BYTES(layer->nodes) + ARRAY_BYTES(layer->moves) +
                           ARRAY_BYTES(layer->turns_up) + ARRAY_BYTES(layer->turns_down));
}

/* The steps of a build, in order. */
rvg_status draft_even_layers(draft *d, double progress);
rvg_status draft_aisle_layers(draft *d, double progress);
rvg_status assemble_graph(draft *d, rvg_graph *graph, double progress);
rvg_status place_landmarks(build_job *job, rvg_graph *graph, double progress);

/* The node, in the next layer, of the site that has node i in this even one. */
uint32_t node_above(const draft *d, int layer, uint32_t i);

/* Joins the bend `from`, at the look's root, to the vertices visible, less any that lies straight
 * behind another: the way there is as short through the nearer one. */
rvg_status link_vertices(draft_layer *layer, const layer_stack *s, const node *nodes, uint32_t from,
                         neighbour_list *vertices);

void draft_layer_free(draft_layer *layer);

#endif
