#include "core/graph/graph.h"

#include "core/base/hash.h"
#include "core/base/status.h"

rvg_status graph_create(rvg_graph **graph) {
    TRY_MEMORY(*graph = allocate(1, sizeof **graph));
    atomic_init(&(*graph)->references, 1);
    atomic_init(&(*graph)->blob, NULL);
    return RVG_OK;
}

/* A sum, so that the obstacles' order does not matter. */
static uint64_t hash_map(const rvg_map *map) {
    uint64_t sum = 0;
    for (size_t i = 0; i < map->digests.count; i++) sum += hash_bits(0, map->digests.at[i].hash);
    return sum;
}

static uint64_t fingerprint_of(const layer_stack *s) {
    uint64_t hash = hash_number(hash_map(s->map), s->robot->clearance);
    const vec_list *outline = &s->robot->shape.points;
    for (size_t i = 0; i < outline->count; i++)
        hash = hash_number(hash_number(hash, outline->at[i].x), outline->at[i].y);
    return s->extra ? hash_bits(hash, hash_map(s->extra)) : hash;
}

rvg_status graph_lay_out(rvg_graph *graph) {
    const layer_stack *s = &graph->stack;
    graph->tile_columns = (s->index.columns - 1) / TILE_WIDTH + 1;
    graph->tile_rows = (s->index.rows - 1) / TILE_WIDTH + 1;
    graph->grid_tiles = (uint32_t)graph->tile_columns * graph->tile_rows;
    graph->header = (graph_header){.magic = GRAPH_MAGIC,
                                   .format = RVG_GRAPH_FORMAT,
                                   .fingerprint = fingerprint_of(s),
                                   .resolution = (uint32_t)s->resolution,
                                   .tiles = graph->grid_tiles * (s->extra ? 2 : 1)};
    TRY_MEMORY(graph->tiles = allocate(graph->header.tiles, sizeof(graph_tile *)));
    return RVG_OK;
}

static int by_value(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

static void add_up(rvg_graph *graph, const graph_tile *t) {
    uint32_t first = layer_start(t, disc_layer(&graph->stack));
    uint32_t end = layer_start(t, first_aisle_layer(&graph->stack));
    graph->nodes += t->header.nodes - (end - first);
    graph->edges += t->header.edges - (t->nodes[end].first_edge - t->nodes[first].first_edge);
    graph->tile_bytes += t->size;
    uint64_t layout = hash_bits(graph->header.layout, (uint64_t)t->header.number << 32 | first);
    graph->header.layout = hash_bits(layout, (uint64_t)t->header.nodes << 32 | end);
}

rvg_status graph_finish(rvg_graph *graph) {
    ARRAY(double) aisles = {0};
    bool whole = true;
    for (uint32_t number = 0; number < graph->header.tiles; number++) {
        const graph_tile *t = graph->tiles[number];
        if (!t) continue;
        add_up(graph, t);
        for (uint32_t i = 0; whole && i < t->header.aisles; i++)
            whole = PUSH(aisles, t->aisles[i].theta);
    }
    SORT(aisles, by_value);
    for (size_t i = 0; i < aisles.count; i++)
        graph->aisle_count += i == 0 || aisles.at[i] != aisles.at[i - 1];
    free(aisles.at);
    return whole ? RVG_OK : RVG_NO_MEMORY;
}

int tiles_around(const rvg_graph *graph, uint32_t number, uint32_t around[MAX_TILES_AROUND]) {
    int own = (int)(number % graph->grid_tiles);
    int count = 0, column = own % graph->tile_columns, row = own / graph->tile_columns;
    for (int y = row - 1; y <= row + 1; y++)
        for (int x = column - 1; x <= column + 1; x++)
            if (x >= 0 && x < graph->tile_columns && y >= 0 && y < graph->tile_rows)
                around[count++] = number - own + (uint32_t)(y * graph->tile_columns + x);
    return count;
}

node_id node_above(const rvg_graph *graph, node_id id) {
    const layer_stack *s = &graph->stack;
    const graph_tile *t = graph->tiles[id.tile];
    const node *n = &t->nodes[id.index];
    unsigned cell = cell_in_tile(column_of(&s->index, n->at.x), row_of(&s->index, n->at.y));
    const uint32_t *starts = cell_starts(t, (n->layer + 1) % s->layers, cell);
    for (uint32_t i = starts[1]; i < starts[2]; i++)
        if (same_point(t->nodes[i].at, n->at) && t->nodes[i].turns & TURNS_DOWN)
            return (node_id){id.tile, i};
    return NO_NODE;
}

rvg_graph *rvg_graph_retain(rvg_graph *graph) {
    atomic_fetch_add(&graph->references, 1);
    return graph;
}

void rvg_graph_release(rvg_graph *graph) {
    if (!graph || atomic_fetch_sub(&graph->references, 1) > 1) return;
    for (uint32_t i = 0; graph->tiles && i < graph->header.tiles; i++)
        tile_release(graph->tiles[i]);
    free(graph->tiles);
    free(atomic_load(&graph->blob));
    stack_free(&graph->stack);
    free(graph);
}

rvg_graph_info rvg_graph_describe(const rvg_graph *graph) {
    const layer_stack *s = &graph->stack;
    return (rvg_graph_info){.resolution = s->resolution,
                            .layers = s->headings + graph->aisle_count * s->copies,
                            .vertices = graph->nodes,
                            .edges = graph->edges / 2,
                            .bytes = graph->tile_bytes + stack_bytes(s)};
}
