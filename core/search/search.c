#include "core/search/search.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/search/detours.h"

static uint32_t state_id(const search *s, uint32_t n, uint32_t copy) {
    return n * (uint32_t)s->query->graph->stack.copies + copy;
}

static inline rvg_pose pose_of(const search *s, uint32_t n, uint32_t copy) {
    const rvg_graph *graph = s->query->graph;
    const node *here = search_node(s, n);
    double period = graph->stack.layers * graph->stack.step;
    return pose_at(here->at, graph->headings[here->layer] + copy * period);
}

static void open_state(const search *s, state *st, uint32_t n, uint32_t copy) {
    *st = (state){INFINITY, 0, NO_ID, s->stamp, false, NO_ID, NO_ID};
    if (s->uninformed) return;
    rvg_pose pose = pose_of(s, n, copy);
    double length = n < s->query->graph->header->nodes ? length_by_landmarks(&s->bound, n) : 0;
    st->estimate = estimate_from(&s->bound, position(pose), pose.theta, length);
}

static inline state *state_of(const search *s, uint32_t n, uint32_t copy) {
    state *st = &s->states[state_id(s, n, copy)];
    if (st->stamp != s->stamp) open_state(s, st, n, copy);
    return st;
}

rvg_status search_make_room(search *s) {
    const rvg_graph *graph = s->query->graph;
    size_t need = (graph->header->nodes + s->added.count) * graph->stack.copies + 1;
    if (need <= s->state_room) return RVG_OK;
    if (need > MAX_NODES) return RVG_NO_MEMORY;
    size_t room = need + need / 8 + 4096;
    if (s->most_bytes > 0 && room * sizeof(state) > s->most_bytes) return RVG_NO_MEMORY;
    /* Fresh zeroed pages cost nothing until a search touches them. */
    state *states = allocate(room, sizeof *states);
    TRY_MEMORY(states);
    if (s->added.count > 0) memcpy(states, s->states, s->state_room * sizeof *states);
    free(s->states);
    s->states = states;
    s->state_room = room;
    return RVG_OK;
}

static rvg_status reset(search *s, const search_query *q, double limit) {
    s->query = q;
    s->best = limit;
    s->best_port = NO_ID;
    queue_clear(&s->queue);
    s->added.count = s->detours.count = 0;
    if (++s->stamp == INT32_MAX) {
        s->stamp = 1;
        s->state_room = 0;
    }
    return search_make_room(s);
}

static rvg_pose pose_before(const search *s, uint32_t previous, rvg_pose to) {
    if (previous & FROM_PORT) {
        const port *p = &s->start.ports.at[previous & ~FROM_PORT];
        return pose_at(s->start.waypoints.at[p->entry.waypoint].at, to.theta);
    }
    uint32_t copies = (uint32_t)s->query->graph->stack.copies;
    rvg_pose from = pose_of(s, previous / copies, previous % copies);
    from.theta += TAU * round((to.theta - from.theta) / TAU);
    return from;
}

/* Notes a cheaper way to a state, unless an extra obstacle is on the step. */
static rvg_status reach(search *s, uint32_t previous, uint32_t n, uint32_t copy, double cost) {
    uint32_t id = state_id(s, n, copy);
    state *st = &s->states[id];
    if (s->query->scene.extra) {
        bool clear;
        rvg_pose to = pose_of(s, n, copy);
        graph_step taken = {pose_before(s, previous, to), to, search_node(s, n)->layer,
                            previous & FROM_PORT};
        TRY(check_extra(s, &taken, cost + st->estimate, &clear));
        if (!clear) return RVG_OK;
    }
    st->cost = cost;
    st->previous = previous;
    st->waits = true;
    __builtin_prefetch(s->query->graph->edges + search_node(s, n)->first_edge);
    TRY_MEMORY(queue_push(&s->queue, cost + st->estimate, id));
    return RVG_OK;
}

static inline bool improves(const search *s, uint32_t n, uint32_t copy, double cost) {
    const state *st = state_of(s, n, copy);
    return cost < st->cost && cost + st->estimate < s->best;
}

rvg_status search_use_start_port(search *s, uint32_t index) {
    const port *p = &s->start.ports.at[index];
    double cost = port_cost(p, s->query->weights);
    if (!improves(s, p->node, p->copy, cost)) return RVG_OK;
    return reach(s, FROM_PORT | index, p->node, p->copy, cost);
}

void search_use_goal_port(search *s, uint32_t index) {
    const port *ports = s->goal.ports.at;
    state *st = state_of(s, ports[index].node, ports[index].copy);
    weights w = s->query->weights;
    if (st->exit == NO_ID || port_cost(&ports[index], w) < port_cost(&ports[st->exit], w))
        st->exit = index;
}

static rvg_status follow(search *s, uint32_t n, uint32_t copy, const edge *first, const edge *end) {
    const rvg_graph *graph = s->query->graph;
    const uint32_t copies = (uint32_t)graph->stack.copies, id = n * copies + copy, stamp = s->stamp;
    const state *states = s->states;
    const weights w = s->query->weights;
    /* Undoes the rounding of an even layer's step, which would outweigh a tie-breaking length. */
    const double turn_rate = w.beta * (graph->stack.step / (float)graph->stack.step);
    const double cost = states[id].cost, rates[] = {w.alpha, turn_rate, turn_rate, turn_rate};
    const uint32_t copy_after[] = {copy, copy, copy + 1 == copies ? 0 : copy + 1,
                                   (copy == 0 ? copies : copy) - 1};
    /* A large graph's search waits on memory; asking for all of it at once shortens the wait. */
    for (const edge *e = first; e < end; e++)
        __builtin_prefetch(&states[edge_node(*e) * copies + copy]);
    for (const edge *e = first; !s->uninformed && e < end && edge_node(*e) < graph->header->nodes;
         e++) {
        __builtin_prefetch(&graph->nodes[edge_node(*e)]);
        __builtin_prefetch(marks_of(graph, edge_node(*e)));
    }
    for (const edge *e = first; e < end; e++) {
        uint32_t to = edge_node(*e), to_copy = copy_after[kind_of(*e)];
        double further = cost + rates[kind_of(*e)] * fabsf(e->size);
        const state *known = &states[to * copies + to_copy];
        if (known->stamp == stamp && further >= known->cost) continue;
        if (improves(s, to, to_copy, further)) TRY(reach(s, id, to, to_copy, further));
    }
    return RVG_OK;
}

rvg_status search_add_edge(search *s, uint32_t from, edge e) {
    for (uint32_t copy = 0; copy < (uint32_t)s->query->graph->stack.copies; copy++) {
        state *st = state_of(s, from, copy);
        TRY_MEMORY(s->detours.count < NO_ID && PUSH(s->detours, (detour){e, st->detour}));
        st->detour = (uint32_t)s->detours.count - 1;
        if (st->cost < INFINITY) TRY(follow(s, from, copy, &e, &e + 1));
    }
    return RVG_OK;
}

static rvg_status try_exit(search *s, const state *st) {
    const port *p = &s->goal.ports.at[st->exit];
    double cost = st->cost + port_cost(p, s->query->weights);
    bool good = cost < s->best;
    if (good && s->query->scene.extra) {
        rvg_pose from = pose_of(s, p->node, p->copy);
        rvg_pose to = pose_at(s->goal.waypoints.at[p->entry.waypoint].at, from.theta);
        TRY(check_extra(s, &(graph_step){from, to, search_node(s, p->node)->layer, true}, cost,
                        &good));
    }
    if (good) {
        s->best = cost;
        s->best_port = st->exit;
    }
    return RVG_OK;
}

static rvg_status expand(search *s, uint32_t id) {
    const rvg_graph *graph = s->query->graph;
    state *st = &s->states[id];
    st->waits = false;
    uint32_t n = id / (uint32_t)graph->stack.copies, copy = id % (uint32_t)graph->stack.copies;
    if (st->exit != NO_ID) TRY(try_exit(s, st));
    for (uint32_t i = st->detour; i != NO_ID; i = s->detours.at[i].next)
        TRY(follow(s, n, copy, &s->detours.at[i].edge, &s->detours.at[i].edge + 1));
    if (n >= graph->header->nodes) return RVG_OK;
    return follow(s, n, copy, graph->edges + graph->nodes[n].first_edge,
                  graph->edges + graph->nodes[n + 1].first_edge);
}

rvg_status search_run(search *s, size_t most_steps) {
    for (size_t pops = 1; s->queue.count > 0 && pops <= most_steps; pops++) {
        uint32_t next;
        TRY_MEMORY(queue_pop(&s->queue, &next));
        if (s->queue.last.value >= s->best) break;
        if (next & OBSTACLE_EVENT)
            TRY(notice_obstacle(s, next));
        else if (s->states[next].waits)
            TRY(expand(s, next));
        if (pops % 1024 == 0) TRY(cancel_status(s->query->cancel));
    }
    return RVG_OK;
}

rvg_status search_begin(search *s, const search_query *q, double limit) {
    TRY(reset(s, q, limit));
    s->uninformed = false;
    TRY(heuristic_set_goal(&s->bound, q, &s->goal));
    if (q->scene.extra) TRY(detours_begin(s));
    for (uint32_t i = 0; i < s->goal.ports.count; i++) search_use_goal_port(s, i);
    /* Only a detour leads out of a component. */
    for (uint32_t i = 0; i < s->start.ports.count; i++)
        if (q->scene.extra || target_of(&s->bound, s->start.ports.at[i].node))
            TRY(search_use_start_port(s, i));
    return RVG_OK;
}

rvg_status search_everywhere(search *s, const search_query *q) {
    TRY(reset(s, q, INFINITY));
    s->uninformed = true;
    for (uint32_t i = 0; i < s->start.ports.count; i++) TRY(search_use_start_port(s, i));
    return search_run(s, SIZE_MAX);
}

void search_pick(search *s, const terminal *goal, double limit) {
    s->best = limit;
    s->best_port = NO_ID;
    for (uint32_t i = 0; i < goal->ports.count; i++) {
        const port *p = &goal->ports.at[i];
        const state *st = &s->states[state_id(s, p->node, p->copy)];
        double cost = st->cost + port_cost(p, s->query->weights);
        if (st->stamp != s->stamp || cost >= s->best) continue;
        s->best = cost;
        s->best_port = i;
    }
}

rvg_status search_trace(const search *s, const terminal *goal, route *way) {
    if (s->best_port == NO_ID) return isinf(s->best) ? RVG_NO_PATH : RVG_OK;
    const port *last = &goal->ports.at[s->best_port];
    uint32_t copies = (uint32_t)s->query->graph->stack.copies;
    uint32_t end = state_id(s, last->node, last->copy), id = end;
    size_t count = 0;
    for (; !(id & FROM_PORT); id = s->states[id].previous) count++;
    TRY(route_leave(way, &s->start, s->start.ports.at[id & ~FROM_PORT].entry));
    size_t first = way->count, i = first + count;
    TRY_MEMORY(RESIZE(*way, i));
    for (id = end; i > first; id = s->states[id].previous)
        way->at[--i] = pose_of(s, id / copies, id % copies);
    for (; i < way->count; i++)
        way->at[i].theta += TAU * round((way->at[i - 1].theta - way->at[i].theta) / TAU);
    return route_arrive(way, goal, last->entry);
}

void search_free(search *s) {
    terminal_free(&s->start);
    terminal_free(&s->goal);
    attach_scratch_free(&s->tools);
    oriented_robot_free(&s->robot);
    free(s->bound.targets.at);
    free(s->states);
    queue_free(&s->queue);
    free(s->added.at);
    free(s->detours.at);
    free(s->noticed.at);
}
