#include "core/search/search.h"

#include <assert.h>
#include <string.h>

#include "core/base/status.h"

#define FROM_PORT (1u << 31)
/* A search with no way yet after this many expansions asks whether its target is shut in, and asks
 * again each time that their number has doubled. */
#define FIRST_FLOOD 16384
/* In radii. An inflated estimate brings states up again for tiny gains, and each time all that
 * follows them too. A gain below this is let go. */
#define LEAST_GAIN 0.1

static inline rvg_pose pose_of(const search *s, const state *st) {
    const layer_stack *stack = &s->query->graph->stack;
    const graph_tile *t = s->query->graph->tiles[st->node.tile];
    const node *n = &t->nodes[st->node.index];
    return pose_at(n->at,
                   layer_heading(stack, t, n->layer) + st->copy * stack->layers * stack->step);
}

static rvg_status open_tile(search *s, uint32_t number) {
    const rvg_graph *graph = s->query->graph;
    size_t first = s->state_of.count;
    size_t count = (size_t)graph->tiles[number]->header.nodes * graph->stack.copies;
    TRY_MEMORY(RESIZE(s->state_of, first + count) &&
               tile_table_add(&s->tiles, number, first, count));
    memset(s->state_of.at + first, 0xff, count * sizeof(uint32_t));
    return RVG_OK;
}

static inline rvg_status find_state(search *s, node_id id, uint32_t copy, uint32_t *number) {
    if (s->tiles.first.at[id.tile] == NO_ID) TRY(open_tile(s, id.tile));
    uint32_t copies = (uint32_t)s->query->graph->stack.copies;
    uint32_t *known = &s->state_of.at[s->tiles.first.at[id.tile] + id.index * copies + copy];
    if (*known == NO_ID) {
        TRY_MEMORY(s->states.count < FROM_PORT &&
                   PUSH(s->states,
                        (state){INFINITY, -1, id, NO_NODE, NO_ID, NO_ID, .copy = (uint16_t)copy}));
        *known = (uint32_t)s->states.count - 1;
    }
    *number = *known;
    return RVG_OK;
}

static inline node_id anchor_of(const search *s, node_id id) {
    return s->query->graph->tiles[id.tile]->anchors[id.index];
}

static node_id nearest_anchor(const search *s, const terminal *t) {
    node_id nearest = NO_NODE;
    double least = INFINITY;
    for (const port *p = t->ports.at; p < t->ports.at + t->ports.count; p++) {
        if (p->length >= least || anchor_of(s, p->node).tile == NO_ID) continue;
        least = p->length;
        nearest = anchor_of(s, p->node);
    }
    return nearest;
}

static rvg_status update_estimate(search *s, state *st) {
    estimate found;
    TRY(estimate_from(&s->heuristic, pose_of(s, st), st->anchor, &found));
    st->estimate = found.cost;
    st->has_final_estimate = found.is_final;
    return RVG_OK;
}

static inline rvg_status enqueue(search *s, uint32_t number) {
    state *st = &s->states.at[number];
    st->is_queued = st->cost + st->estimate < s->best;
    if (st->is_queued) TRY_MEMORY(heap_push(&s->queue, st->cost + st->estimate, number));
    return RVG_OK;
}

static inline rvg_status relax(search *s, uint32_t previous, node_id id, uint32_t copy,
                               double cost) {
    uint32_t number;
    TRY(find_state(s, id, copy, &number));
    state *st = &s->states.at[number];
    if (cost >= st->cost) return RVG_OK;
    if (st->is_expanded && cost >= st->cost - s->least_gain) return RVG_OK;
    if (st->estimate < 0) {
        st->anchor = anchor_of(s, id);
        if (st->anchor.tile == NO_ID)
            st->anchor = previous & FROM_PORT ? s->source_anchor : s->states.at[previous].anchor;
        TRY(update_estimate(s, st));
    }
    st->cost = cost;
    st->previous = previous;
    return enqueue(s, number);
}

static rvg_status follow_edges(search *s, uint32_t number, const state *from) {
    const rvg_graph *graph = s->query->graph;
    const layer_stack *stack = &graph->stack;
    const graph_tile *own = graph->tiles[from->node.tile];
    const node *here = &own->nodes[from->node.index];
    const edge *first = edges_begin(own, from->node.index), *end = edges_end(own, from->node.index);
    for (const edge *e = first; e < end; e++) __builtin_prefetch(node_at(graph, edge_end(*e)));
    for (const edge *e = first; e < end; e++) {
        const node *there = node_at(graph, edge_end(*e));
        rvg_travel travel = {distance(here->at, there->at), 0};
        int copy = from->copy;
        if (e->kind != MOVE) {
            int way = e->kind == TURN_UP ? 1 : -1;
            travel.rotation = way * (layer_heading(stack, graph->tiles[e->tile], there->layer) -
                                     layer_heading(stack, own, here->layer));
            if (travel.rotation <= 0) { /* past the end of the stored layers, into another copy */
                travel.rotation += stack->layers * stack->step;
                copy = (copy + way + stack->copies) % stack->copies;
            }
        }
        TRY(relax(s, number, edge_end(*e), copy, from->cost + cost_of(s->query->weights, travel)));
    }
    return RVG_OK;
}

static rvg_status follow_list(search *s, uint32_t number, const state *from,
                              const neighbour_list *list) {
    for (const neighbour *n = list->at; n < list->at + list->count; n++)
        TRY(relax(s, number, n->node, from->copy,
                  from->cost + s->query->weights.alpha * n->distance));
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
    const uint32_t *numbers =
        &s->state_of.at[s->tiles.first.at[st->node.tile] + st->node.index * copies];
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
    if (from.exit != NO_ID) {
        double cost = from.cost + port_cost(&s->target->ports.at[from.exit], s->query->weights);
        if (cost < s->best) {
            s->best = cost;
            s->best_state = number;
        }
    }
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

static rvg_status is_target_shut_in(search *s, size_t most_nodes, bool *is_shut_in) {
    flood *f = &s->floods[0];
    TRY(flood_begin(f, s->query, s->target));
    TRY(flood_run(f, most_nodes));
    *is_shut_in = flood_is_done(f) && !flood_meets(f, s->source);
    return RVG_OK;
}

static rvg_status run(search *s) {
    bool is_shut_in = false;
    size_t expansions = 0, next_flood = s->sweeps ? SIZE_MAX : FIRST_FLOOD;
    for (size_t pops = 1; s->queue.count > 0 && !is_shut_in; pops++) {
        if (pops % POLL_INTERVAL == 0) TRY(check_limits(s));
        heap_entry next = heap_pop(&s->queue);
        if (next.key >= s->best) break;
        const state *st = &s->states.at[next.item];
        if (!st->is_queued) continue;
        if (!st->has_final_estimate) {
            TRY(improve_estimate(s, next.item));
        } else if (next.key == st->cost + st->estimate) {
            TRY(expand(s, next.item));
            if (++expansions < next_flood || s->best_state != NO_ID) continue;
            TRY(is_target_shut_in(s, next_flood, &is_shut_in));
            next_flood *= 2;
        }
    }
    return check_limits(s);
}

static rvg_status begin(search *s, const terminal *source, const terminal *target, double limit) {
    weights w = s->query->weights;
    s->source = source;
    s->source_anchor = nearest_anchor(s, source);
    s->target = target;
    s->merges_copies = !s->sweeps && target->spins &&
                       (s->query->turns_are_free || s->query->graph->stack.layers == 1);
    s->least_gain =
        s->heuristic.inflation > 1 ? LEAST_GAIN * w.alpha * s->query->scene.robot->radius : 0;
    s->best = limit;
    s->best_state = NO_ID;
    s->state_of.count = s->states.count = s->queue.count = 0;
    TRY_MEMORY(tile_table_reset(&s->tiles, s->query->graph));
    if (target->ports.count == 0) return RVG_OK;
    const port *ports = target->ports.at;
    for (uint32_t i = 0, number; i < target->ports.count; i++) {
        TRY(find_state(s, ports[i].node, ports[i].copy, &number));
        uint32_t *exit = &s->states.at[number].exit;
        if (*exit == NO_ID || port_cost(&ports[i], w) < port_cost(&ports[*exit], w)) *exit = i;
    }
    ports = source->ports.at;
    for (uint32_t i = 0; i < source->ports.count; i++)
        TRY(relax(s, FROM_PORT | i, ports[i].node, ports[i].copy, port_cost(&ports[i], w)));
    return RVG_OK;
}

/* Appends the poses of the best way's states, from the target's end, and gives the source's port.
 */
static rvg_status list_poses(const search *s, route *way, const port **last) {
    int disc = disc_layer(&s->query->graph->stack);
    uint32_t number = s->best_state;
    for (bool was_in_aisle = false; !(number & FROM_PORT); number = s->states.at[number].previous) {
        const state *st = &s->states.at[number];
        bool is_in_aisle = node_at(s->query->graph, st->node)->layer > disc;
        rvg_pose pose = pose_of(s, st);
        if (is_in_aisle != was_in_aisle && way->count > 0) { /* the turn is made at the site */
            rvg_pose before = LAST(*way);
            TRY_MEMORY(PUSH(*way, is_in_aisle ? pose_at(position(before), pose.theta)
                                              : pose_at(position(pose), before.theta)));
        }
        TRY_MEMORY(PUSH(*way, pose));
        was_in_aisle = is_in_aisle;
    }
    *last = &s->source->ports.at[number & ~FROM_PORT];
    return RVG_OK;
}

static rvg_status trace(const search *s, const terminal *start, route *way) {
    if (s->best_state == NO_ID) return isinf(s->best) ? RVG_NO_PATH : RVG_OK;
    const port *of_target = &s->target->ports.at[s->states.at[s->best_state].exit], *of_source;
    bool is_backward = s->target == start;
    way->count = 0;
    TRY(list_poses(s, way, &of_source));
    size_t count = way->count;
    for (size_t i = 0; !is_backward && i < count / 2; i++) {
        rvg_pose pose = way->at[i];
        way->at[i] = way->at[count - 1 - i];
        way->at[count - 1 - i] = pose;
    }
    TRY(route_leave(way, start, (is_backward ? of_target : of_source)->entry));
    for (size_t i = way->count - count; i < way->count; i++)
        way->at[i].theta += TAU * round((way->at[i - 1].theta - way->at[i].theta) / TAU);
    return route_arrive(way, is_backward ? s->source : s->target,
                        (is_backward ? of_source : of_target)->entry);
}

/* Brings the disc's search to the goal at once. Otherwise each of the goal's ports would be queued
 * again for every small advance. */
static rvg_status reach_nearest_port(search *s, const terminal *goal) {
    node_id nearest = nearest_anchor(s, goal);
    for (const disc_label *label; nearest.tile != NO_ID;) {
        TRY(disc_search_label(&s->disc, nearest, &label));
        if (label->is_final) break;
        TRY(disc_search_resume(&s->disc, nearest));
    }
    return RVG_OK;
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
    return goal && s->heuristic.disc ? reach_nearest_port(s, goal) : RVG_OK;
}

rvg_status search_to(search *s, const terminal *start, const terminal *goal, double limit,
                     route *way) {
    assert(!s->sweeps && same_point(s->heuristic.target, position(start->place.pose)));
    heuristic_inflate(&s->heuristic, position(goal->place.pose));
    TRY(begin(s, goal, start, limit));
    TRY(run(s));
    return trace(s, start, way);
}

/* The one that leads to fewer nodes: a search from there is the sooner to fail. */
static rvg_status find_smaller_side(search *s, const terminal *ends[2], int *smaller) {
    for (int k = 0; k < 2; k++) TRY(flood_begin(&s->floods[k], s->query, ends[k]));
    for (*smaller = 0;; *smaller = 1 - *smaller) {
        TRY(flood_run(&s->floods[*smaller], POLL_INTERVAL));
        if (flood_is_done(&s->floods[*smaller])) return RVG_OK;
    }
}

rvg_status search_completely(search *s, const search_query *q, const terminal *start,
                             const terminal *goal, route *way) {
    const terminal *ends[] = {start, goal};
    int source;
    s->query = q;
    s->sweeps = true;
    TRY(find_smaller_side(s, ends, &source));
    s->heuristic = heuristic_for(q, ends[1 - source]->place, NULL);
    TRY(begin(s, ends[source], ends[1 - source], INFINITY));
    TRY(run(s));
    return trace(s, start, way);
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
