/* A graph as bytes, and back. Loading checks all that a search or an update relies on to stay
 * within its arrays. Whether an edge is free is not checked: each path is, when it has been
 * planned. */
#include <string.h>

#include "core/base/status.h"
#include "core/graph/graph.h"

/* In radii: no node is further outside the boundary's box. */
#define OUTER_MARGIN 4

size_t rvg_graph_part_count(const rvg_graph *graph) {
    return 1 + (size_t)graph->header.tiles;
}

const void *rvg_graph_part(const rvg_graph *graph, size_t index, size_t *size) {
    *size = sizeof graph->header;
    if (index == 0) return &graph->header;
    const graph_tile *t = index <= graph->header.tiles ? graph->tiles[index - 1] : NULL;
    *size = t ? t->size : 0;
    return t ? t->stored : NULL;
}

const void *rvg_graph_blob(const rvg_graph *graph, size_t *size) {
    *size = sizeof graph->header + graph->tile_bytes;
    _Atomic(void *) *kept = &((rvg_graph *)graph)->blob;
    void *first = atomic_load(kept);
    if (first) return first;
    char *blob = malloc(*size);
    if (!blob) *size = 0;
    for (size_t i = 0, at = 0, part_size; blob && i < rvg_graph_part_count(graph); i++) {
        const void *part = rvg_graph_part(graph, i, &part_size);
        if (part) memcpy(blob + at, part, part_size);
        at += part_size;
    }
    if (!blob || atomic_compare_exchange_strong(kept, &first, blob)) return blob;
    free(blob);
    return first;
}

static bool nodes_are_sound(const layer_stack *s, const graph_tile *t, box area) {
    int layers = first_aisle_layer(s) + (int)t->header.aisles;
    bool sound = t->starts[0] == 0 && layer_start(t, layers) == t->header.nodes &&
                 t->nodes[t->header.nodes].first_edge == t->header.edges;
    for (size_t i = 0; i < layers * STARTS_PER_LAYER; i++)
        sound &= t->starts[i] <= t->starts[i + 1];
    for (int layer = 0; sound && layer < layers; layer++) {
        for (uint32_t i = layer_start(t, layer); i < layer_start(t, layer + 1); i++) {
            const node *n = &t->nodes[i];
            sound &= box_holds(area, n->at) & (n->layer == layer) &
                     (n->first_edge <= n[1].first_edge) & (n->turns == 0 || layer < s->layers);
        }
    }
    return sound;
}

static bool tile_is_sound(const layer_stack *s, const graph_tile *t) {
    box area = box_grown(s->map->bounds, OUTER_MARGIN * s->robot->radius);
    double period = s->layers * s->step;
    bool sound = t->header.nodes < MAX_TILE_NODES && t->header.aisles <= UINT16_MAX;
    for (const aisle_layer *a = t->aisles; a < t->aisles + t->header.aisles; a++)
        sound &= a->theta > 0 && a->theta < period && a->slice < (uint32_t)s->layers;
    for (const narrow_gap *g = t->gaps; g < t->gaps + t->header.gaps; g++)
        sound &= g->theta > 0 && g->theta < period && g->width >= 0 && isfinite(g->at.x + g->at.y);
    for (const site *p = t->sites; p < t->sites + t->header.sites; p++)
        sound &= box_holds(area, p->at) && p->first >= 0 && p->first < s->layers;
    return sound && nodes_are_sound(s, t, area);
}

static rvg_status read_tiles(rvg_graph *graph, shared_blob *blob, size_t left) {
    for (char *at = blob->bytes + sizeof(graph_header); left > 0;) {
        tile_header header;
        if (left < sizeof header) return RVG_BAD_BLOB;
        memcpy(&header, at, sizeof header);
        size_t size = tile_size(&header, graph->stack.layers);
        if (size > left || header.number >= graph->header.tiles || graph->tiles[header.number])
            return RVG_BAD_BLOB;
        graph_tile *t = graph->tiles[header.number] = tile_in_blob(blob, at, graph->stack.layers);
        TRY_MEMORY(t);
        if (!tile_is_sound(&graph->stack, t)) return RVG_BAD_BLOB;
        tile_find_reach(t);
        at += size;
        left -= size;
    }
    return RVG_OK;
}

typedef struct {
    uint32_t nodes, first_disc, disc_count;
    uint32_t last_seen_from; /* one more than the last tile that had an edge to this one */
} tile_summary;

typedef struct {
    const rvg_graph *graph;
    tile_summary *tiles;
    ARRAY(uint64_t) joins; /* the two numbers of tiles with an edge, once for each direction */
} reference_check;

static inline bool is_node(const reference_check *check, node_id id, bool of_disc) {
    if (id.tile >= check->graph->header.tiles) return false;
    const tile_summary *t = &check->tiles[id.tile];
    return id.index < t->nodes && (id.index - t->first_disc < t->disc_count) == of_disc;
}

static bool anchor_is_sound(const reference_check *check, uint32_t number, node_id anchor) {
    int columns = check->graph->tile_columns;
    return anchor.tile == NO_ID ||
           (is_node(check, anchor, true) &&
            (anchor.tile == number ||
             (abs((int)anchor.tile % columns - (int)number % columns) <= 1 &&
              abs((int)anchor.tile / columns - (int)number / columns) <= 1)));
}

static rvg_status check_tile_references(reference_check *check, const graph_tile *t) {
    uint32_t own = t->header.number;
    for (uint32_t i = 0; i < t->header.nodes; i++) {
        bool of_disc = t->nodes[i].layer == disc_layer(&check->graph->stack);
        if (!anchor_is_sound(check, own, t->anchors[i])) return RVG_BAD_BLOB;
        for (const edge *e = edges_begin(t, i), *end = edges_end(t, i); e < end; e++) {
            if (!is_node(check, edge_end(*e), of_disc) || e->kind > TURN_DOWN) return RVG_BAD_BLOB;
            if (check->tiles[e->tile].last_seen_from == own + 1) continue;
            check->tiles[e->tile].last_seen_from = own + 1;
            uint64_t low = own < e->tile ? own : e->tile, high = own ^ e->tile ^ low;
            TRY_MEMORY(PUSH(check->joins, low << 32 | high));
        }
    }
    return RVG_OK;
}

static int by_bits(const void *a, const void *b) {
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

/* An update finds the tiles that refer to a changed one by that one's own edges. So each pair of
 * tiles must be joined both ways, or not at all. */
static rvg_status check_references(reference_check *check) {
    const rvg_graph *graph = check->graph;
    for (uint32_t i = 0; i < graph->header.tiles; i++) {
        const graph_tile *t = graph->tiles[i];
        if (!t) continue;
        uint32_t first = layer_start(t, disc_layer(&graph->stack));
        uint32_t end = layer_start(t, first_aisle_layer(&graph->stack));
        check->tiles[i] = (tile_summary){t->header.nodes, first, end - first, 0};
    }
    for (uint32_t i = 0; i < graph->header.tiles; i++)
        if (graph->tiles[i]) TRY(check_tile_references(check, graph->tiles[i]));
    SORT(check->joins, by_bits);
    for (size_t i = 0; i < check->joins.count; i++) {
        uint64_t join = check->joins.at[i];
        bool is_within_tile = join >> 32 == (uint32_t)join;
        if (!is_within_tile && (++i == check->joins.count || check->joins.at[i] != join))
            return RVG_BAD_BLOB;
    }
    return RVG_OK;
}

static rvg_status load(rvg_graph *graph, rvg_map *map, rvg_robot *robot, shared_blob *blob,
                       size_t size) {
    graph_header h;
    if (size < sizeof h) return RVG_BAD_BLOB;
    memcpy(&h, blob->bytes, sizeof h);
    if (h.magic != GRAPH_MAGIC || h.format != RVG_GRAPH_FORMAT ||
        h.resolution < RVG_MIN_RESOLUTION || h.resolution > RVG_MAX_RESOLUTION)
        return RVG_BAD_BLOB;
    TRY(stack_make(&graph->stack, map, robot, (int)h.resolution, (rvg_cancel){0}));
    TRY(graph_lay_out(graph));
    if (h.fingerprint != graph->header.fingerprint) return RVG_BAD_BLOB;
    TRY(read_tiles(graph, blob, size - sizeof h));
    TRY(graph_finish(graph));
    if (memcmp(&h, &graph->header, sizeof h) != 0) return RVG_BAD_BLOB;
    reference_check check = {graph, .tiles = allocate(h.tiles, sizeof(tile_summary))};
    rvg_status status = check.tiles ? check_references(&check) : RVG_NO_MEMORY;
    free(check.tiles);
    free(check.joins.at);
    return status;
}

rvg_status rvg_graph_load(rvg_map *map, rvg_robot *robot, void *blob, size_t size,
                          rvg_graph **graph) {
    rvg_status status = graph_create(graph);
    shared_blob *shared = malloc(sizeof *shared);
    if (shared) {
        *shared = (shared_blob){1, blob};
        if (status == RVG_OK) status = load(*graph, map, robot, shared, size);
        blob_release(shared);
    } else {
        free(blob);
        status = RVG_NO_MEMORY;
    }
    if (status == RVG_OK) return RVG_OK;
    rvg_graph_release(*graph);
    *graph = NULL;
    return status;
}
