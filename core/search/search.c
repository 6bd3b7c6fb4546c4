#include "core/search/search.h"

#include <assert.h>

#include "core/search/ends.h"
#include "core/search/states.h"

/* While a search has no way, it floods so many nodes from its target after every so many
 * expansions. That takes about a tenth of its time, and ends it early if the target is shut in. */
#define FLOOD_INTERVAL 2048
#define FLOOD_NODES 1024

static rvg_status follow_edges(search *s, uint32_t number, const state *from) {
    const rvg_graph *graph = s->query->graph;
    int copies = graph->stack.copies;
    const graph_tile *own = graph->tiles[from->node.tile];
    const node *here = &own->nodes[from->node.index];
    const edge *first = edges_begin(own, from->node.index), *end = edges_end(own, from->node.index);
    for (const edge *e = first; e < end; e++) {
        __builtin_prefetch(node_at(graph, edge_end(*e)));
        __builtin_prefetch(&graph->tiles[e->tile]->anchors[e->index]);
    }
    for (const edge *e = first; e < end; e++) {
        if (is_cut(graph, from->node, *e)) continue;
        const node *there = node_at(graph, edge_end(*e));
        turn_of_edge turn = edge_turn(graph, from->node, *e);
        rvg_travel travel = {distance(here->at, there->at), fabs(turn.angle)};
        int copy = turn.copies ? (from->copy + turn.copies + copies) % copies : from->copy;
        TRY(relax(s, number, edge_end(*e), copy, from->cost + cost_of(s->query->weights, travel)));
    }
    return RVG_OK;
}

static rvg_status follow_list(search *s, uint32_t number, const state *from,
                              const neighbour_list *list) {
    for (size_t i = 0; i < list->count; i++)
        TRY(relax(s, number, list->at[i].node, from->copy,
                  from->cost + s->query->weights.alpha * list->at[i].distance));
    return RVG_OK;
}

static rvg_status follow_sweep(search *s, uint32_t number, const state *from) {
    const rvg_graph *graph = s->query->graph;
    const node *n = node_at(graph, from->node);
    if (n->layer >= graph->stack.layers) return RVG_OK;
    cone normals = node_cone(n);
    neighbour_query how = {.from = n->at,
                           .body = layer_solid(&graph->stack, n->layer),
                           .tangent_to = n->turns ? NULL : &normals,
                           .layer = n->layer,
                           .vertex_sectors = n->turns ? ALL_SECTORS : 0,
                           .site_sectors = ALL_SECTORS,
                           .sites_per_sector = SIZE_MAX};
    TRY(find_neighbours(&s->tools.visible, graph, &how));
    TRY(follow_list(s, number, from, &s->tools.visible.vertices));
    return follow_list(s, number, from, &s->tools.visible.sites);
}

/* Whether another copy of the state's node has been expanded with no greater key. */
static bool has_better_copy(const search *s, const state *st) {
    uint32_t copies = (uint32_t)s->query->graph->stack.copies;
    const uint32_t *numbers = states_of(s, st->node);
    for (uint32_t copy = 0; copy < copies; copy++) {
        if (copy == st->copy || numbers[copy] == NO_ID) continue;
        const state *other = &s->states.at[numbers[copy]];
        if (other->is_expanded && other->cost + other->estimate <= st->cost + st->estimate)
            return true;
    }
    return false;
}

static rvg_status expand(search *s, uint32_t number) {
    s->states.at[number].is_queued = false;

    state from = s->states.at[number]; /* a copy, since the array may move */
    const rvg_graph *graph = s->query->graph;
    if (node_at(graph, from.node)->layer == disc_layer(&graph->stack))
        return expand_scout(s, &from);
    try_exits(s, number);
    if (s->merges_copies && has_better_copy(s, &from)) return RVG_OK;
    s->states.at[number].is_expanded = true;
    TRY(follow_edges(s, number, &from));
    return s->sweeps ? follow_sweep(s, number, &from) : RVG_OK;
}

/* A state is expanded only with its final estimate. So the order of expansions, and with it the
 * way, does not depend on how far the disc's search had got. */
static rvg_status improve_estimate(search *s, uint32_t number) {
    state *st = &s->states.at[number];
    double before = st->estimate;
    TRY(update_estimate(s, st));
    if (!st->has_final_estimate && st->estimate <= before) {
        TRY(disc_search_resume(&s->disc, st->anchor));
        TRY(update_estimate(s, st));
    }
    return enqueue(s, number);
}

static rvg_status check_limits(const search *s) {
    if (s->most_bytes > 0 && search_bytes(s) > s->most_bytes) return RVG_NO_MEMORY;
    return cancel_status(s->query->cancel);
}

/* Each call floods on from where the last one stopped. */
static rvg_status is_target_shut_in(search *s, size_t expansions, bool *is_shut_in) {
    flood *f = &s->floods[0];
    if (expansions == FLOOD_INTERVAL) {
        TRY(terminal_sweep_all(s->target, s->query, &s->tools));
        TRY(flood_begin(f, s->query, s->target));
    } else if (flood_is_done(f)) {
        return RVG_OK;
    }
    TRY(flood_run(f, FLOOD_NODES));
    if (!flood_is_done(f)) return RVG_OK;
    TRY(terminal_sweep_all(s->source, s->query, &s->tools));
    *is_shut_in = !flood_meets(f, s->source);
    return RVG_OK;
}

static rvg_status run(search *s) {
    bool is_shut_in = false;
    size_t expansions = 0;
    for (size_t pops = 1; s->queue.count > 0 && !is_shut_in; pops++) {
        if (pops % POLL_INTERVAL == 0) TRY(check_limits(s));
        heap_entry next = heap_pop(&s->queue);
        if (next.key >= s->best) break;
        if (next.item & IS_FAN) {
            TRY(expand_fan(s, next.item & ~IS_FAN));
            continue;
        }
        const state *st = &s->states.at[next.item];
        if (!st->is_queued) continue;
        if (!st->has_final_estimate) {
            TRY(improve_estimate(s, next.item));
        } else if (next.key == st->cost + st->estimate) {
            TRY(expand(s, next.item));
            if (++expansions % FLOOD_INTERVAL == 0 && s->best_state == NO_ID && !s->sweeps)
                TRY(is_target_shut_in(s, expansions, &is_shut_in));
        }
    }
    return check_limits(s);
}

static rvg_status begin(search *s, terminal *source, terminal *target, double limit) {
    s->source = source;
    s->target = target;
    s->merges_copies = !s->sweeps && target->spins &&
                       (s->query->turns_are_free || s->query->graph->stack.layers == 1);
    s->best = limit;
    s->best_state = NO_ID;
    s->hides_target = NULL;
    s->state_of.count = s->states.count = s->queue.count = 0;
    TRY_MEMORY(tile_table_reset(&s->tiles, s->query->graph));
    return open_ends(s);
}

rvg_status search_from(search *s, const search_query *q, const terminal *start,
                       const terminal *goal) {
    rvg_pose from = start->place.pose;
    vec root = disc_position(&q->graph->stack, position(from), from.theta);
    vec aim = goal ? position(goal->place.pose) : root;
    s->query = q;
    s->sweeps = false;
    TRY(disc_search_begin(&s->disc, q->graph, &s->tools.visible, root, goal ? &aim : NULL,
                          q->cancel));
    s->heuristic = heuristic_for(q, start->place, &s->disc);
    return RVG_OK;
}

rvg_status search_to(search *s, terminal *start, terminal *goal, double limit, route *way) {
    assert(!s->sweeps && same_point(s->heuristic.target, position(start->place.pose)));
    heuristic_inflate(&s->heuristic, position(goal->place.pose));
    TRY(begin(s, goal, start, limit));
    TRY(run(s));
    return trace_best_way(s, start, way);
}

/* The one that leads to fewer nodes: a search from there is the sooner to fail. */
static rvg_status find_smaller_side(search *s, terminal *ends[2], int *smaller) {
    for (int k = 0; k < 2; k++) TRY(flood_begin(&s->floods[k], s->query, ends[k]));
    for (*smaller = 0;; *smaller = 1 - *smaller) {
        TRY(flood_run(&s->floods[*smaller], POLL_INTERVAL));
        if (flood_is_done(&s->floods[*smaller])) return RVG_OK;
    }
}

rvg_status search_completely(search *s, const search_query *q, terminal *start, terminal *goal,
                             route *way) {
    terminal *ends[] = {start, goal};
    int source;
    s->query = q;
    s->sweeps = true;
    TRY(find_smaller_side(s, ends, &source));
    s->heuristic = heuristic_for(q, ends[1 - source]->place, NULL);
    TRY(begin(s, ends[source], ends[1 - source], INFINITY));
    TRY(run(s));
    return trace_best_way(s, start, way);
}

size_t search_bytes(const search *s) {
    return attach_scratch_bytes(&s->tools) + disc_search_bytes(&s->disc) +
           tile_table_bytes(&s->tiles) + ARRAY_BYTES(s->state_of) + ARRAY_BYTES(s->states) +
           ARRAY_BYTES(s->queue) + flood_bytes(&s->floods[0]) + flood_bytes(&s->floods[1]);
}

void search_free(search *s) {
    attach_scratch_free(&s->tools);
    disc_search_free(&s->disc);
    tile_table_free(&s->tiles);
    free(s->state_of.at);
    free(s->states.at);
    free(s->queue.at);
    flood_free(&s->floods[0]);
    flood_free(&s->floods[1]);
}
