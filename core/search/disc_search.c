#include "core/search/disc_search.h"

#include "core/base/status.h"
#include "core/graph/overlay.h"

/* Just below 1, so that in spite of rounding a key always rises along an edge. */
#define GREED (1 - 1e-6)

static inline double line_to_aim(const disc_search *d, vec at) {
    return d->greed * distance(at, d->aim);
}

static rvg_status open_tile(disc_search *d, uint32_t number) {
    const graph_tile *t = d->graph->tiles[number];
    const layer_stack *s = &d->graph->stack;
    uint32_t first = layer_start(t, disc_layer(s)), end = layer_start(t, first_aisle_layer(s));
    TRY_MEMORY(RESERVE(d->labels, d->labels.count + (end - first)) &&
               tile_table_add(&d->tiles, number, d->labels.count, end - first));
    for (uint32_t i = first; i < end; i++)
        d->labels.at[d->labels.count++] =
            (disc_label){t->nodes[i].at,
                         INFINITY,
                         .checked = -1,
                         .edges = edges_begin(t, i),
                         .edge_count = t->nodes[i + 1].first_edge - t->nodes[i].first_edge,
                         .index = i};
    return RVG_OK;
}

/* For a vertex whose tile is open. */
static inline disc_label *label_of(const disc_search *d, node_id vertex) {
    disc_label *first = d->labels.at + d->tiles.first.at[vertex.tile];
    return first + (vertex.index - first->index);
}

static inline bool is_open(const disc_search *d, uint32_t tile) {
    return d->tiles.first.at[tile] != NO_ID;
}

static inline rvg_status reach(disc_search *d, disc_label *label, uint32_t previous, double cost) {
    label->cost = cost;
    label->previous = previous;
    __builtin_prefetch(label->edges);
    TRY_MEMORY(
        queue_push(&d->queue, cost + line_to_aim(d, label->at), (uint32_t)(label - d->labels.at)));
    return RVG_OK;
}

/* Those of the way round an expanded vertex to a point. A bend at one vertex is small, so its sine
 * stands for its angle. */
static inline float bends_past(const disc_search *d, const disc_label *last, vec to) {
    vec before = last->previous == NO_ID ? d->root : d->labels.at[last->previous].at;
    vec in = minus(last->at, before), out = minus(to, last->at);
    double lengths = sqrt(dot(in, in) * dot(out, out));
    return last->cost_bends + (lengths > 0 ? (float)(fabs(cross(in, out)) / lengths) : 0);
}

/* Between ways of equal cost the places decide, since the order of expansions depends on the aim.
 */
static inline bool is_better_way(const disc_search *d, const disc_label *to, vec from,
                                 double cost) {
    if (cost != to->cost) return cost < to->cost;
    return to->previous != NO_ID && compare_points(from, d->labels.at[to->previous].at) < 0;
}

/* Only bitangents lead on. */
static rvg_status expand(disc_search *d, uint32_t number) {
    disc_label *own = &d->labels.at[number];
    own->is_expanded = true;
    if (own->previous != NO_ID)
        own->cost_bends = bends_past(d, &d->labels.at[own->previous], own->at);
    disc_label from = *own; /* a copy, since the array may move */
    const edge *e = from.edges, *end = e + from.edge_count;
    for (; e < end && e->found == FOUND_BY_BOTH; e++) {
        if (!is_open(d, e->tile)) TRY(open_tile(d, e->tile));
        disc_label *to = label_of(d, edge_end(*e));
        if (to->cost <= from.cost) continue;
        double cost = from.cost + distance(from.at, to->at);
        if (is_better_way(d, to, from.at, cost) && !is_cut_for_disc(d->graph, from.at, to->at))
            TRY(reach(d, to, number, cost));
    }
    return RVG_OK;
}

static rvg_status run_past(disc_search *d, double key) {
    for (size_t pops = 1; d->frontier <= key && d->queue.count > 0; pops++) {
        uint32_t next;
        TRY_MEMORY(queue_pop(&d->queue, &next));
        d->frontier = d->queue.last.value;
        if (!d->labels.at[next].is_expanded) TRY(expand(d, next));
        if (pops % POLL_INTERVAL == 0) TRY(cancel_status(d->cancel));
    }
    if (d->queue.count == 0) d->frontier = INFINITY;
    return RVG_OK;
}

rvg_status disc_search_begin(disc_search *d, const rvg_graph *graph, neighbours *visible, vec root,
                             const vec *aim, rvg_cancel cancel) {
    const layer_stack *s = &graph->stack;
    neighbour_query how = {.from = root,
                           .body = layer_solid(s, disc_layer(s)),
                           .layer = disc_layer(s),
                           .all_vertices = true,
                           .vertex_sectors = ALL_SECTORS};
    d->graph = NULL;
    if (solid_is_blocked(how.body, &s->index, root, root))
        return RVG_OK; /* by a simplified curve */
    d->graph = graph;
    d->root = root;
    d->aim = aim ? *aim : root;
    d->greed = aim ? GREED : 0;
    d->frontier = 0;
    d->cancel = cancel;
    d->labels.count = 0;
    queue_clear(&d->queue);
    TRY_MEMORY(tile_table_reset(&d->tiles, graph));
    TRY(find_neighbours(visible, graph, &how));
    for (size_t i = 0; i < visible->vertices.count; i++) {
        neighbour seen = visible->vertices.at[i];
        if (!is_open(d, seen.node.tile)) TRY(open_tile(d, seen.node.tile));
        disc_label *label = label_of(d, seen.node);
        label->sees_root = true;
        if (is_tangent(node_at(graph, seen.node), minus(label->at, root)))
            TRY(reach(d, label, NO_ID, seen.distance));
    }
    return run_past(d, aim ? 0 : INFINITY);
}

/* A shortest way ends with an edge that is tangent at its other end. Of those ends, any that is
 * still to be expanded gives no less than the frontier allows. */
static void update_distance(const disc_search *d, disc_label *label) {
    const edge *e = label->edges, *end = e + label->edge_count;
    const disc_label *last = NULL;
    double least = label->sees_root ? distance(d->root, label->at) : INFINITY;
    for (; !label->sees_root && e < end && e->found & FOUND_THERE; e++) {
        if (!is_open(d, e->tile)) continue;
        const disc_label *other = label_of(d, edge_end(*e));
        if (other->cost >= least) continue;
        double through = other->cost + distance(other->at, label->at);
        if (through >= least || is_cut_for_disc(d->graph, other->at, label->at)) continue;
        least = through;
        last = other;
    }
    double bound = d->frontier - line_to_aim(d, label->at);
    label->is_final = label->sees_root || least < bound || isinf(bound);
    label->distance = label->is_final ? least : bound;
    label->gradient = unit(minus(label->at, last ? last->at : d->root));
    label->bends = label->is_final && last ? bends_past(d, last, label->at) : 0;
    label->checked = d->frontier;
}

rvg_status disc_search_label(disc_search *d, node_id vertex, const disc_label **label) {
    if (!is_open(d, vertex.tile)) TRY(open_tile(d, vertex.tile));
    disc_label *own = label_of(d, vertex);
    if (!own->is_final && own->checked != d->frontier) update_distance(d, own);
    *label = own;
    return RVG_OK;
}

rvg_status disc_search_resume(disc_search *d, node_id vertex) {
    const disc_label *label;
    TRY(disc_search_label(d, vertex, &label));
    return label->is_final ? RVG_OK : run_past(d, d->frontier + d->graph->stack.robot->radius);
}

size_t disc_search_bytes(const disc_search *d) {
    return tile_table_bytes(&d->tiles) + ARRAY_BYTES(d->labels) + queue_bytes(&d->queue);
}

void disc_search_free(disc_search *d) {
    tile_table_free(&d->tiles);
    free(d->labels.at);
    queue_free(&d->queue);
}
