#include "core/graph/graph.h"

#include <string.h>

#include "core/base/status.h"

#define MAGIC 0x31475652u /* "RVG1" */

rvg_status graph_begin(rvg_map *map, rvg_robot *robot, int resolution, rvg_graph **graph) {
    TRY_MEMORY(*graph = allocate(1, sizeof **graph));
    atomic_init(&(*graph)->references, 1);
    return stack_make(&(*graph)->stack, map, robot, resolution);
}

static uint64_t mix_number(uint64_t hash, double number) {
    uint64_t bits;
    number += 0.0; /* no negative zero */
    memcpy(&bits, &number, sizeof bits);
    hash = (hash ^ bits) * 0x9e3779b97f4a7c15u;
    return hash ^ hash >> 29;
}

static uint64_t mix_point(uint64_t hash, vec p) {
    return mix_number(mix_number(hash, p.x), p.y);
}

graph_header graph_header_for(const layer_stack *s) {
    uint64_t hash = mix_number(1, s->robot->clearance);
    const vec_list *outline = &s->robot->shape.points;
    for (size_t i = 0; i < outline->count; i++) hash = mix_point(hash, outline->at[i]);
    for (size_t i = 0; i < s->index.wall_count; i++)
        hash = mix_point(mix_point(hash, s->index.walls[i].a), s->index.walls[i].b);
    return (graph_header){.magic = MAGIC,
                          .format = RVG_GRAPH_FORMAT,
                          .fingerprint = hash,
                          .resolution = (uint32_t)s->resolution,
                          .cells = (uint32_t)cell_count(&s->index)};
}

static size_t start_count(const graph_header *header, const layer_stack *s) {
    return (size_t)s->layers * 2 * header->cells + 1;
}

size_t graph_block_size(const graph_header *h, const layer_stack *s) {
    return sizeof *h + h->layers * sizeof(double) + (h->nodes + (size_t)1) * sizeof(node) +
           h->edges * sizeof(edge) + h->nodes * (h->landmarks + (size_t)1) * sizeof(mark) +
           start_count(h, s) * sizeof(uint32_t);
}

void graph_attach(rvg_graph *graph, graph_header *block) {
    graph->header = block;
    graph->size = graph_block_size(block, &graph->stack);
    graph->headings = (double *)(block + 1);
    graph->nodes = (node *)(graph->headings + block->layers);
    graph->edges = (edge *)(graph->nodes + block->nodes + 1);
    graph->marks = (mark *)(graph->edges + block->edges);
    graph->starts = (uint32_t *)marks_of(graph, block->nodes);
}

static bool header_is_sound(const graph_header *h, const layer_stack *s, size_t size) {
    graph_header expected = graph_header_for(s);
    return h->fingerprint == expected.fingerprint && h->cells == expected.cells &&
           h->layers >= (uint32_t)s->layers && h->nodes <= MAX_NODES / (uint32_t)s->copies &&
           h->landmarks <= MAX_LANDMARKS && graph_block_size(h, s) == size;
}

static bool contents_are_sound(const rvg_graph *graph) {
    const graph_header *h = graph->header;
    box area = box_grown(graph->stack.map->bounds, 4 * graph->stack.robot->radius);
    bool sound = graph->nodes[h->nodes].first_edge == h->edges;
    for (uint32_t i = 0; i < h->layers; i++) sound &= fabs(graph->headings[i]) <= TAU;
    for (const node *n = graph->nodes; n < graph->nodes + h->nodes; n++)
        sound &=
            box_holds(area, n->at) & (n->layer < h->layers) & (n->first_edge <= n[1].first_edge);
    for (const edge *e = graph->edges; e < graph->edges + h->edges; e++) {
        bool moves = kind_of(*e) == MOVE;
        sound &= (edge_node(*e) < h->nodes) &
                 ((moves & (e->size >= 0)) | (fabsf(e->size) < 2 && !moves));
    }
    size_t starts = start_count(h, &graph->stack);
    for (size_t i = 1; i < starts; i++) sound &= graph->starts[i - 1] <= graph->starts[i];
    return sound && graph->starts[starts - 1] <= h->nodes;
}

rvg_status rvg_graph_load(rvg_map *map, rvg_robot *robot, void *blob, size_t size,
                          rvg_graph **graph) {
    graph_header *h = blob;
    rvg_graph *made = *graph = NULL;
    rvg_status status = RVG_BAD_BLOB;
    if (size >= sizeof *h && h->magic == MAGIC && h->format == RVG_GRAPH_FORMAT &&
        h->resolution >= RVG_MIN_RESOLUTION && h->resolution <= RVG_MAX_RESOLUTION)
        status = graph_begin(map, robot, (int)h->resolution, &made);
    if (status == RVG_OK && !header_is_sound(h, &made->stack, size)) status = RVG_BAD_BLOB;
    if (status == RVG_OK) {
        graph_attach(made, h);
        if (!contents_are_sound(made)) status = RVG_BAD_BLOB;
    } else {
        free(blob);
    }
    if (status == RVG_OK)
        *graph = made;
    else
        rvg_graph_release(made);
    return status;
}

rvg_graph *rvg_graph_retain(rvg_graph *graph) {
    atomic_fetch_add(&graph->references, 1);
    return graph;
}

void rvg_graph_release(rvg_graph *graph) {
    if (!graph || atomic_fetch_sub(&graph->references, 1) > 1) return;
    stack_free(&graph->stack);
    free(graph->header);
    free(graph);
}

rvg_graph_info rvg_graph_describe(const rvg_graph *graph) {
    const graph_header *h = graph->header;
    const layer_stack *s = &graph->stack;
    size_t index = s->index.wall_count * sizeof(wall) + s->index.corner_count * sizeof(corner);
    return (rvg_graph_info){.resolution = s->resolution,
                            .layers = (int)h->layers * s->copies,
                            .vertices = h->nodes,
                            .edges = h->edges / 2,
                            .bytes = graph->size + index};
}

const void *rvg_graph_blob(const rvg_graph *graph, size_t *size) {
    *size = graph->size;
    return graph->header;
}

size_t rvg_graph_part_count(const rvg_graph *graph) {
    return graph->header != NULL;
}

const void *rvg_graph_part(const rvg_graph *graph, size_t index, size_t *size) {
    *size = 0;
    return index == 0 ? rvg_graph_blob(graph, size) : NULL;
}
