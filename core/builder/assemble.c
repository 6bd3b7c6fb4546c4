/* Gives each drafted tile its edges: the old ones that still hold, the new ones that its nodes
 * found, and those that other nodes found to them. */
#include <string.h>

#include "core/base/status.h"
#include "core/builder/draft.h"

/* Up to this many edges, an insertion sort is quicker than qsort. */
#define FEW_EDGES 128

static edge reversed(edge e, node_id from) {
    edge_kind kind = e.kind == MOVE ? MOVE : e.kind == TURN_UP ? TURN_DOWN : TURN_UP;
    unsigned found = e.found == FOUND_BY_BOTH ? FOUND_BY_BOTH : FOUND_BY_BOTH - e.found;
    return (edge){from.tile, from.index, kind, found};
}

static rvg_status send_edges(draft *d, tile_draft *t) {
    for (size_t i = 0; i < t->own_edges; i++) {
        half_edge own = t->edges.at[i];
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

/* Writes those of an old node's edges that still hold, and returns their count. Renumbering keeps
 * their order; *in_order becomes false if one of them has lost a finder. */
static size_t keep_old_edges(const draft *d, const graph_tile *old, uint32_t index, bool stale,
                             edge *kept, bool *in_order) {
    size_t count = 0;
    if (has_overlay(d->graph)) {
        count = (size_t)(edges_end(old, index) - edges_begin(old, index));
        memcpy(kept, edges_begin(old, index), count * sizeof *kept);
        return count;
    }
    for (const edge *e = edges_begin(old, index), *end = edges_end(old, index); e < end; e++) {
        const tile_draft *other = d->of_tile[e->tile];
        uint32_t to = index_now(other, e->index);
        if (to == NO_ID) continue;
        unsigned found =
            e->found & ((stale ? 0 : FOUND_HERE) | (is_stale(other, to) ? 0 : FOUND_THERE));
        if (!found) continue;
        *in_order &= found == e->found;
        kept[count++] = (edge){e->tile, to, e->kind, found};
    }
    return count;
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

/* Sorts by finder as tile.h says, in an array with room for twice the count. */
static void group_by_finder(edge *edges, size_t count) {
    edge *copy = memcpy(edges + count, edges, count * sizeof *edges);
    for (unsigned found = FOUND_BY_BOTH; found >= FOUND_HERE; found--)
        for (size_t i = 0; i < count; i++)
            if (copy[i].found == found) *edges++ = copy[i];
}

/* Edges by node: those of node i run from starts[i] to starts[i + 1]. */
typedef struct {
    uint32_t *starts; /* zeroed, for each node and two more */
    edge *edges;
} adjacency;

static void file_new_edges(const tile_draft *t, uint32_t nodes, adjacency new) {
    for (size_t i = 0; i < t->edges.count; i++) new.starts[t->edges.at[i].from + 2]++;
    for (uint32_t i = 0; i < nodes; i++) new.starts[i + 2] += new.starts[i + 1];
    for (size_t i = 0; i < t->edges.count; i++)
        new.edges[new.starts[t->edges.at[i].from + 1]++] = t->edges.at[i].edge;
}

/* Most nodes of an updated tile get no new edge, and need no sorting. */
static void join_edges(const draft *d, const tile_draft *t, uint32_t nodes, adjacency new,
                       adjacency all) {
    const graph_tile *old = old_tile(d, t->number);
    uint32_t was = 0, old_nodes = old ? old->header.nodes : 0;
    for (uint32_t i = 0; i < nodes; i++) {
        edge *own = all.edges + all.starts[i];
        size_t count = new.starts[i + 1] - new.starts[i];
        bool in_order = count == 0;
        memcpy(own, new.edges + new.starts[i], count * sizeof *own);
        while (was < old_nodes && (index_now(t, was) == NO_ID || index_now(t, was) < i)) was++;
        if (was < old_nodes && index_now(t, was) == i)
            count += keep_old_edges(d, old, was, is_stale(t, i), own + count, &in_order);
        if (!in_order) {
            count = merge_edges(own, count);
            group_by_finder(own, count);
        }
        all.starts[i + 1] = all.starts[i] + (uint32_t)count;
    }
}

static void fill_tile(const draft *d, const tile_draft *t, graph_tile *made, adjacency all) {
    memcpy(made->edges, all.edges, made->header.edges * sizeof(edge));
    for (uint32_t i = 0; i <= made->header.nodes; i++) made->nodes[i].first_edge = all.starts[i];
    for (uint32_t i = 0; i < made->header.nodes; i++) {
        node_id *anchor = &made->anchors[i];
        if (is_stale(t, i) || anchor->tile == NO_ID) continue;
        anchor->index = index_now(d->of_tile[anchor->tile], anchor->index);
    }
    tile_find_reach(made);
}

/* NULL when memory runs out. */
static graph_tile *finished_tile(const draft *d, const tile_draft *t, size_t most_edges) {
    const graph_tile *unfinished = d->graph->tiles[t->number];
    uint32_t nodes = unfinished->header.nodes;
    uint32_t *starts = allocate(2 * (nodes + (size_t)2), sizeof *starts);
    edge *edges = malloc((t->edges.count + 2 * most_edges + 1) * sizeof *edges);
    graph_tile *made = NULL;
    if (starts && edges) {
        adjacency new = {starts, edges}, all = {starts + nodes + 2, edges + t->edges.count};
        file_new_edges(t, nodes, new);
        join_edges(d, t, nodes, new, all);
        made = tile_copy(unfinished, all.starts[nodes], d->stack->layers);
        if (made) fill_tile(d, t, made, all);
    }
    free(starts);
    free(edges);
    return made;
}

static bool is_same_tile(const graph_tile *a, const graph_tile *b) {
    return a->size == b->size && memcmp(a->stored, b->stored, a->size) == 0;
}

static rvg_status assemble_tile(void *context, size_t i) {
    const draft *d = context;
    tile_draft *t = d->tiles.at[i];
    if (!d->graph->tiles[t->number]) return RVG_OK;
    graph_tile *old = old_tile(d, t->number);
    size_t most_edges = t->edges.count + (old ? old->header.edges : 0);
    if (most_edges > UINT32_MAX) return RVG_OVER_BUDGET;
    graph_tile *made = finished_tile(d, t, most_edges);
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
