/* The states of a search: where they are kept, and how one is reached. Inline, since a search
 * spends most of its time here. */
#ifndef CORE_SEARCH_STATES_H
#define CORE_SEARCH_STATES_H

#include <string.h>

#include "core/base/status.h"
#include "core/graph/overlay.h"
#include "core/search/search.h"

/* Flags on a number that is not a state's: in `previous` a port, and in the queue a fan. */
#define FROM_PORT (1u << 31)
#define IS_FAN (1u << 31)

static inline rvg_pose pose_of(const search *s, const state *st) {
    const layer_stack *stack = &s->query->graph->stack;
    const graph_tile *t = s->query->graph->tiles[st->node.tile];
    const node *n = &t->nodes[st->node.index];
    if (n->layer == disc_layer(stack)) return pose_at(n->at, s->scout_heading);
    return pose_at(n->at,
                   layer_heading(stack, t, n->layer) + st->copy * stack->layers * stack->step);
}

static inline rvg_status open_states(search *s, uint32_t tile) {
    const rvg_graph *graph = s->query->graph;
    size_t first = s->state_of.count;
    size_t count = (size_t)graph->tiles[tile]->header.nodes * graph->stack.copies;
    TRY_MEMORY(RESIZE(s->state_of, first + count) && tile_table_add(&s->tiles, tile, first, count));
    memset(s->state_of.at + first, 0xff, count * sizeof(uint32_t));
    return RVG_OK;
}

/* The numbers of a node's states, one for each copy. Its tile is open. */
static inline uint32_t *states_of(const search *s, node_id id) {
    return &s->state_of.at[s->tiles.first.at[id.tile] + id.index * s->query->graph->stack.copies];
}

static inline rvg_status find_state(search *s, node_id id, uint32_t copy, uint32_t *number) {
    if (s->tiles.first.at[id.tile] == NO_ID) TRY(open_states(s, id.tile));
    uint32_t *known = states_of(s, id) + copy;
    if (*known == NO_ID) {
        TRY_MEMORY(s->states.count < FROM_PORT &&
                   PUSH(s->states,
                        (state){INFINITY, -1, id, NO_NODE, NO_ID, NO_ID, .copy = (uint16_t)copy}));
        *known = (uint32_t)s->states.count - 1;
    }
    *number = *known;
    return RVG_OK;
}

static inline rvg_status update_estimate(search *s, state *st) {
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

/* NO_NODE if the state's node has none, or a query's obstacle has come between them. */
static inline node_id own_anchor(const search *s, const state *st) {
    const rvg_graph *graph = s->query->graph;
    node_id anchor = graph->tiles[st->node.tile]->anchors[st->node.index];
    if (!has_overlay(graph) || anchor.tile == NO_ID) return anchor;
    rvg_pose pose = pose_of(s, st);
    vec at = disc_position(&graph->stack, position(pose), pose.theta);
    return is_cut_for_disc(graph, at, node_at(graph, anchor)->at) ? NO_NODE : anchor;
}

static inline rvg_status relax(search *s, uint32_t previous, node_id id, uint32_t copy,
                               double cost) {
    uint32_t number;
    TRY(find_state(s, id, copy, &number));
    state *st = &s->states.at[number];
    if (cost >= st->cost) return RVG_OK;
    /* An inflated estimate would bring states up again for tiny gains, and all that follows them.
     */
    if (st->is_expanded && s->heuristic.inflation > 1) return RVG_OK;
    if (st->estimate < 0) {
        st->anchor = own_anchor(s, st);
        if (st->anchor.tile == NO_ID)
            st->anchor = previous & FROM_PORT ? s->source_anchor : s->states.at[previous].anchor;
        TRY(update_estimate(s, st));
    }
    st->cost = cost;
    st->previous = previous;
    __builtin_prefetch(edges_begin(s->query->graph->tiles[id.tile], id.index));
    return enqueue(s, number);
}

#endif
