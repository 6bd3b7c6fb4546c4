/* Gives each drafted tile its edges: the old ones that still hold, the new ones that its nodes
 * found, and those that other nodes found to them. */
#include <string.h>

#include "core/base/status.h"
#include "core/builder/draft.h"

/* Up to this many edges, an insertion sort is quicker than qsort. */
#define FEW_EDGES 48

static edge reversed(edge e, node_id from) {
    edge_kind kind = e.kind == MOVE ? MOVE : e.kind == TURN_UP ? TURN_DOWN : TURN_UP;
    return (edge){from.tile, from.index, kind, FOUND_THERE};
}

static rvg_status send_edges(draft *d, tile_draft *t) {
    for (size_t i = 0; i < t->edges.count; i++) {
        half_edge own = t->edges.at[i];
        if (own.edge.found != FOUND_HERE) break; /* those that it has received come after */
        TRY(open_draft(d, own.edge.tile));
        TRY_MEMORY(
            PUSH(d->of_tile[own.edge.tile]->edges,
                 (half_edge){own.edge.index, reversed(own.edge, (node_id){t->number, own.from})}));
    }
    return RVG_OK;
}

/* Opens the tiles that refer to a node whose number has changed, or keep an edge that a stale one
 * had found. */
static rvg_status open_referring_tiles(draft *d, const tile_draft *t) {
    const graph_tile *old = old_tile(d, t->number);
    if (!old || !t->is_stale) return RVG_OK;
    if (t->new_index) TRY(open_drafts_around(d, t->number)); /* for their anchors */
    for (uint32_t i = 0; i < old->header.nodes; i++) {
        if (!t->new_index && !t->is_stale[i]) continue;
        for (const edge *e = edges_begin(old, i); e < edges_end(old, i); e++)
            if (t->new_index || e->found & FOUND_HERE) TRY(open_draft(d, e->tile));
    }
    return RVG_OK;
}

/* An old node's index now, or NO_ID. */
static inline uint32_t index_now(const tile_draft *t, uint32_t index) {
    return t && t->new_index ? t->new_index[index] : index;
}

static inline bool is_stale(const tile_draft *t, uint32_t index) {
    return t && t->is_stale && t->is_stale[index];
}

static rvg_status keep_old_edges(const draft *d, tile_draft *t, const graph_tile *old) {
    TRY_MEMORY(RESERVE(t->edges, t->edges.count + old->header.edges));
    for (uint32_t i = 0; i < old->header.nodes; i++) {
        uint32_t from = index_now(t, i);
        if (from == NO_ID) continue;
        unsigned own = is_stale(t, from) ? 0 : FOUND_HERE;
        for (const edge *e = edges_begin(old, i), *end = edges_end(old, i); e < end; e++) {
            const tile_draft *other = d->of_tile[e->tile];
            uint32_t to = index_now(other, e->index);
            if (to == NO_ID) continue;
            unsigned found = e->found & (own | (is_stale(other, to) ? 0 : FOUND_THERE));
            if (found)
                t->edges.at[t->edges.count++] = (half_edge){from, {e->tile, to, e->kind, found}};
        }
    }
    return RVG_OK;
}

static inline uint64_t sort_key(edge e) {
    return (uint64_t)e.tile << 32 | (uint64_t)e.index << 2 | e.kind;
}

static int by_end(const void *a, const void *b) {
    return COMPARE(sort_key(*(const edge *)a), sort_key(*(const edge *)b));
}

static void sort_edges(edge *edges, size_t count) {
    if (count > FEW_EDGES) qsort(edges, count, sizeof *edges, by_end);
    for (size_t i = 1, k; count <= FEW_EDGES && i < count; i++) {
        edge e = edges[i];
        for (k = i; k > 0 && sort_key(edges[k - 1]) > sort_key(e); k--) edges[k] = edges[k - 1];
        edges[k] = e;
    }
}

/* Sorts one node's edges, and merges those that both ends found. Returns how many are left. */
static size_t merge_edges(edge *edges, size_t count) {
    sort_edges(edges, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && sort_key(edges[kept - 1]) == sort_key(edges[i]))
            edges[kept - 1].found |= edges[i].found;
        else
            edges[kept++] = edges[i];
    }
    return kept;
}

/* Files the draft's edges by node, with no gaps. starts has a zero for each node, and two more. */
static void file_edges(const tile_draft *t, uint32_t nodes, uint32_t *starts, edge *edges) {
    for (size_t i = 0; i < t->edges.count; i++) starts[t->edges.at[i].from + 2]++;
    for (uint32_t i = 0; i < nodes; i++) starts[i + 2] += starts[i + 1];
    for (size_t i = 0; i < t->edges.count; i++)
        edges[starts[t->edges.at[i].from + 1]++] = t->edges.at[i].edge;
    for (uint32_t i = 0, from = 0; i < nodes; i++) {
        size_t kept = merge_edges(edges + from, starts[i + 1] - from);
        memmove(edges + starts[i], edges + from, kept * sizeof *edges);
        from = starts[i + 1];
        starts[i + 1] = starts[i] + (uint32_t)kept;
    }
}

static void fill_tile(const draft *d, const tile_draft *t, graph_tile *made, const uint32_t *starts,
                      const edge *edges) {
    edge *next = made->edges;
    for (uint32_t i = 0; i < made->header.nodes; i++) {
        made->nodes[i].first_edge = starts[i];
        for (unsigned found = FOUND_BY_BOTH; found >= FOUND_HERE; found--)
            for (uint32_t k = starts[i]; k < starts[i + 1]; k++)
                if (edges[k].found == found) *next++ = edges[k];
        node_id *anchor = &made->anchors[i];
        if (is_stale(t, i) || anchor->tile == NO_ID) continue;
        anchor->index = index_now(d->of_tile[anchor->tile], anchor->index);
        if (anchor->index == NO_ID) *anchor = NO_NODE; /* only in a damaged graph */
    }
    made->nodes[made->header.nodes].first_edge = made->header.edges;
    tile_find_reach(made);
}

static graph_tile *finished_tile(const draft *d, const tile_draft *t,
                                 const graph_tile *unfinished) {
    uint32_t nodes = unfinished->header.nodes;
    uint32_t *starts = allocate(nodes + (size_t)2, sizeof *starts);
    edge *edges = allocate(t->edges.count, sizeof *edges);
    graph_tile *made = NULL;
    if (starts && edges) {
        file_edges(t, nodes, starts, edges);
        made = tile_copy(unfinished, starts[nodes], d->stack->layers);
    }
    if (made) fill_tile(d, t, made, starts, edges);
    free(starts);
    free(edges);
    return made;
}

static bool is_same_tile(const graph_tile *a, const graph_tile *b) {
    size_t offset = offsetof(graph_tile, header);
    return a->size == b->size &&
           memcmp((const char *)a + offset, (const char *)b + offset, a->size) == 0;
}

static rvg_status assemble_tile(void *context, size_t i) {
    const draft *d = context;
    tile_draft *t = d->tiles.at[i];
    if (!d->graph->tiles[t->number]) return RVG_OK;
    graph_tile *old = d->previous ? d->previous->tiles[t->number] : NULL;
    if (old) TRY(keep_old_edges(d, t, old));
    if (t->edges.count > UINT32_MAX) return RVG_OVER_BUDGET;
    TRY(reserve_draft(d, t));
    graph_tile *made = finished_tile(d, t, d->graph->tiles[t->number]);
    TRY_MEMORY(made);
    replace_tile(d, t->number, made);
    if (old && is_same_tile(old, made)) { /* so that a store need not write it again */
        atomic_fetch_add(&old->references, 1);
        replace_tile(d, t->number, old);
    }
    free(t->edges.at);
    memset(&t->edges, 0, sizeof t->edges);
    return reserve_draft(d, t);
}

rvg_status assemble_tiles(draft *d, double progress) {
    for (size_t i = 0, count = d->tiles.count; i < count; i++) {
        TRY(open_referring_tiles(d, d->tiles.at[i]));
        TRY(send_edges(d, d->tiles.at[i]));
        TRY(reserve_draft(d, d->tiles.at[i]));
    }
    return parallel_for(d->job, assemble_tile, d, d->tiles.count, progress);
}
