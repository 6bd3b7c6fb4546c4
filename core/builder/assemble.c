/* Copies the drafted layers into the graph's block. A node's first_edge first counts its edges,
 * then marks their end, and reaches their start as they are filed. */
#include "core/base/status.h"
#include "core/builder/draft.h"

typedef struct {
    draft *draft;
    rvg_graph *graph;
} assembly;

/* Each landmark costs a search of the whole graph, and pays more in a larger one. */
static uint32_t landmarks_for(size_t nodes) {
    return nodes < 30000 ? 3 : MAX_LANDMARKS;
}

static rvg_status make_block(draft *d, rvg_graph *graph) {
    size_t nodes = 0, edges = 0, reserved = 0;
    for (draft_layer *layer = d->layers.at; layer < d->layers.at + d->layers.count; layer++) {
        layer->first_node = (uint32_t)nodes;
        nodes += layer->nodes.count;
        edges += 2 * (layer->moves.count + layer->turns_up.count + layer->turns_down.count);
    }
    if (nodes * d->stack->copies > MAX_NODES || edges > UINT32_MAX) return RVG_OVER_BUDGET;
    graph_header header = graph_header_for(d->stack), *block;
    header.layers = (uint32_t)d->layers.count;
    header.nodes = (uint32_t)nodes;
    header.edges = (uint32_t)edges;
    header.landmarks = landmarks_for(nodes);
    size_t size = graph_block_size(&header, d->stack);
    TRY(job_reserve(d->job, &reserved, size));
    TRY_MEMORY(block = malloc(size));
    *block = header;
    graph_attach(graph, block);
    graph->nodes[nodes] = (node){0};
    graph->starts[0] = 0;
    return RVG_OK;
}

static rvg_status copy_nodes(void *context, size_t number) {
    const assembly *a = context;
    const draft_layer *layer = &a->draft->layers.at[number];
    node *nodes = a->graph->nodes + layer->first_node;
    a->graph->headings[number] = layer->theta;
    for (size_t i = 0; i < layer->nodes.count; i++) {
        nodes[i] = layer->nodes.at[i];
        nodes[i].layer = (uint16_t)number;
    }
    for (size_t i = 0; i < layer->moves.count; i++) {
        nodes[layer->moves.at[i].a].first_edge++;
        nodes[layer->moves.at[i].b].first_edge++;
    }
    size_t count = 2 * (size_t)a->graph->header->cells;
    for (size_t i = 1; layer->starts && i <= count; i++)
        a->graph->starts[number * count + i] = layer->first_node + layer->starts[i];
    return RVG_OK;
}

static void file_edge(rvg_graph *graph, uint32_t from, uint32_t to, edge_kind kind, double size) {
    graph->edges[--graph->nodes[from].first_edge] = edge_to(to, kind, size);
}

static void add_turns(const assembly *a, const draft_layer *layer, bool up, bool count_only) {
    const pair_list *turns = up ? &layer->turns_up : &layer->turns_down;
    const draft_layer *other = &a->draft->layers.at[up ? layer->above : layer->below];
    bool wraps = up && layer->above == 0;
    const layer_stack *s = a->draft->stack;
    double angle = (wraps ? s->layers * s->step : other->theta) - layer->theta;
    for (size_t i = 0; i < turns->count; i++) {
        uint32_t from = layer->first_node + turns->at[i].a, to = other->first_node + turns->at[i].b;
        if (count_only) {
            a->graph->nodes[from].first_edge++;
            a->graph->nodes[to].first_edge++;
        } else {
            file_edge(a->graph, from, to, wraps ? TURN_TO_NEXT_COPY : TURN, angle);
            file_edge(a->graph, to, from, wraps ? TURN_TO_LAST_COPY : TURN, -angle);
        }
    }
}

static void add_all_turns(const assembly *a, bool count_only) {
    for (size_t i = 0; i < a->draft->layers.count; i++) {
        add_turns(a, &a->draft->layers.at[i], true, count_only);
        add_turns(a, &a->draft->layers.at[i], false, count_only);
    }
}

static rvg_status add_moves(void *context, size_t number) {
    const assembly *a = context;
    draft_layer *layer = &a->draft->layers.at[number];
    for (size_t i = 0; i < layer->moves.count; i++) {
        uint32_t from = layer->first_node + layer->moves.at[i].a;
        uint32_t to = layer->first_node + layer->moves.at[i].b;
        double length = distance(a->graph->nodes[from].at, a->graph->nodes[to].at);
        file_edge(a->graph, from, to, MOVE, length);
        file_edge(a->graph, to, from, MOVE, length);
    }
    draft_layer_free(layer);
    return reserve_layer(a->draft, layer);
}

rvg_status assemble_graph(draft *d, rvg_graph *graph, double progress) {
    assembly a = {d, graph};
    TRY(make_block(d, graph));
    TRY(parallel_for(d->job, copy_nodes, &a, d->layers.count, d->job->progress));
    add_all_turns(&a, true);
    for (uint32_t i = 1; i <= graph->header->nodes; i++)
        graph->nodes[i].first_edge += graph->nodes[i - 1].first_edge;
    add_all_turns(&a, false);
    return parallel_for(d->job, add_moves, &a, d->layers.count, progress);
}
