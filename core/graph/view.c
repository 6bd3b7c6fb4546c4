/* One layer as lists to draw. */
#include "core/base/status.h"
#include "core/geometry/ring.h"
#include "core/graph/graph.h"

typedef struct {
    box window;
    size_t limit;
    bool truncated;
    solid body;
    vec_list cloud, outlines, vertices, edges;
    ARRAY(rvg_ring) rings;
} drawing;

static bool has_room(drawing *d, size_t count) {
    d->truncated |= count >= d->limit;
    return count < d->limit;
}

static rvg_status add_sum(drawing *d, const wall *w, const piece *p) {
    box ends = box_of(w->a, w->b);
    box bounds = {plus(ends.low, p->bounds.low), plus(ends.high, p->bounds.high)};
    if (!boxes_meet(bounds, d->window) || !has_room(d, d->rings.count)) return RVG_OK;
    size_t count = 2 * (size_t)p->count;
    TRY_MEMORY(RESERVE(d->cloud, count) && RESERVE(d->outlines, d->outlines.count + count + 1));
    for (size_t i = 0; i < count; i++)
        d->cloud.at[i] = plus(i & 1 ? w->a : w->b, p->sides[i / 2].at);
    size_t size = convex_hull(d->cloud.at, count, d->outlines.at + d->outlines.count);
    d->outlines.count += size;
    TRY_MEMORY(PUSH(d->rings, (rvg_ring){NULL, size}));
    return RVG_OK;
}

static rvg_status add_node(drawing *d, const rvg_graph *graph, const graph_tile *t, uint32_t i) {
    vec at = t->nodes[i].at;
    if (box_holds(d->window, at) && has_room(d, d->vertices.count))
        TRY_MEMORY(PUSH(d->vertices, at));
    for (const edge *e = edges_begin(t, i); e < edges_end(t, i); e++) {
        vec to = node_at(graph, edge_end(*e))->at;
        if (e->kind == MOVE && compare_points(at, to) < 0 &&
            boxes_meet(d->window, box_of(at, to)) && has_room(d, d->edges.count / 2))
            TRY_MEMORY(PUSH(d->edges, at) && PUSH(d->edges, to));
    }
    return RVG_OK;
}

static rvg_status draw(drawing *d, const rvg_graph *graph, int layer) {
    const layer_stack *s = &graph->stack;
    TRY(solid_make(&d->body, &s->robot->shape, s->touching, layer * s->step, 0));
    for (size_t i = 0; i < s->map->lines.walls.count; i++)
        for (size_t k = 0; k < d->body.pieces.count; k++)
            TRY(add_sum(d, &s->map->lines.walls.at[i], &d->body.pieces.at[k]));
    int stored = layer % s->layers;
    for (uint32_t number = 0; number < graph->header.tiles; number++) {
        const graph_tile *t = graph->tiles[number];
        if (!t) continue;
        for (uint32_t i = layer_start(t, stored); i < layer_start(t, stored + 1); i++)
            TRY(add_node(d, graph, t, i));
    }
    return RVG_OK;
}

rvg_status rvg_graph_view_layer(const rvg_graph *graph, double theta, rvg_point low, rvg_point high,
                                size_t limit, rvg_layer_view *view) {
    *view = (rvg_layer_view){0};
    if (!isfinite(theta)) return RVG_BAD_ARGUMENT;
    const layer_stack *s = &graph->stack;
    int layer = (int)(lround(wrap_angle(theta) / s->step) + s->headings) % s->headings;
    drawing d = {.window = {low, high}, .limit = limit};
    rvg_status status = draw(&d, graph, layer);
    solid_free(&d.body);
    free(d.cloud.at);
    const vec *points = d.outlines.at; /* the first ring owns them all */
    for (size_t i = 0; i < d.rings.count; points += d.rings.at[i++].count)
        d.rings.at[i].points = points;
    if (d.rings.count == 0) free(d.outlines.at);
    *view = (rvg_layer_view){layer,         wrap_angle(layer * s->step),
                             d.rings.at,    d.rings.count,
                             d.vertices.at, d.vertices.count,
                             d.edges.at,    d.edges.count / 2,
                             d.truncated};
    if (status != RVG_OK) rvg_layer_view_free(view);
    return status;
}

void rvg_layer_view_free(rvg_layer_view *view) {
    if (!view) return;
    if (view->grown_count > 0) free((void *)view->grown[0].points);
    free(view->grown);
    free(view->vertices);
    free(view->edges);
    *view = (rvg_layer_view){0};
}
