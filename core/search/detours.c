#include "core/search/detours.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/graph/sites.h"
#include "core/search/direct.h"

#define SITES_PER_SECTOR 2

static size_t event_count(const search *s) {
    return s->query->scene.extra->owner_count * s->query->graph->stack.layers;
}

static bool is_noticed(const search *s, uint32_t number) {
    return s->noticed.at[number / 8] >> number % 8 & 1;
}

/* A layer's solid is quicker than the exact check, but a terminal may waypoint just inside it. */
static const wall *find_obstruction(const search *s, const graph_step *taken) {
    const layer_stack *layers = &s->query->graph->stack;
    const wall_index *index = &s->query->scene.extra->index;
    vec from = position(taken->from), to = position(taken->to);
    if (taken->layer < layers->layers && !same_point(from, to)) {
        const wall *w = solid_obstruction(&layers->solids[taken->layer], index, from, to);
        if (!w || !taken->at_terminal) return w;
    }
    step exact = linear_step(taken->from, taken->to);
    return step_obstruction(index, layers->robot, &exact, FOR_PLANNING);
}

rvg_status check_extra(search *s, const graph_step *taken, double promise, bool *clear) {
    const layer_stack *layers = &s->query->graph->stack;
    const wall *w = find_obstruction(s, taken);
    int layer = taken->layer;
    *clear = !w;
    if (!w || layer >= layers->layers || same_point(position(taken->from), position(taken->to)))
        return RVG_OK;
    uint32_t number = w->owner * (uint32_t)layers->layers + (uint32_t)layer;
    TRY_MEMORY(is_noticed(s, number) || queue_push(&s->queue, promise, OBSTACLE_EVENT | number));
    return RVG_OK;
}

rvg_status detours_begin(search *s) {
    const layer_stack *layers = &s->query->graph->stack;
    TRY_MEMORY(event_count(s) < OBSTACLE_EVENT && RESIZE(s->noticed, event_count(s) / 8 + 1));
    memset(s->noticed.at, 0, s->noticed.count);
    for (int layer = 0; layer < layers->resolution; layer++) {
        double cost = direct_cost(s->query, &s->start, &s->goal, layer, s->best);
        if (isinf(cost)) continue;
        vec from = s->start.waypoints.at[s->start.entries.at[layer].waypoint].at;
        vec to = s->goal.waypoints.at[s->goal.entries.at[layer].waypoint].at;
        double theta = layer * layers->step;
        bool clear;
        graph_step straight = {pose_at(from, theta), pose_at(to, theta), layer % layers->layers,
                               true};
        TRY(check_extra(s, &straight, cost, &clear));
    }
    return RVG_OK;
}

static rvg_status join(search *s, uint32_t a, uint32_t b, double length) {
    TRY(search_add_edge(s, a, edge_to(b, MOVE, length)));
    return search_add_edge(s, b, edge_to(a, MOVE, length));
}

/* Only the map's own walls count here: the search checks the extra ones. */
static bool in_view(const search *s, const node *n, vec from) {
    const layer_stack *layers = &s->query->graph->stack;
    return is_tangent(n, minus(from, n->at)) &&
           !solid_is_blocked(&layers->solids[n->layer], &layers->index, n->at, from);
}

static rvg_status join_terminal(search *s, terminal *t, uint32_t id) {
    const layer_stack *layers = &s->query->graph->stack;
    const node *n = search_node(s, id);
    for (int copy = 0; copy < layers->copies; copy++) {
        entry by = t->entries.at[copy * layers->layers + n->layer];
        if (by.waypoint == NO_ID || !in_view(s, n, t->waypoints.at[by.waypoint].at)) continue;
        double length =
            t->waypoints.at[by.waypoint].length + distance(n->at, t->waypoints.at[by.waypoint].at);
        TRY_MEMORY(PUSH(t->ports, (port){id, (uint32_t)copy, by, length}));
        if (t == &s->goal)
            search_use_goal_port(s, (uint32_t)t->ports.count - 1);
        else
            TRY(search_use_start_port(s, (uint32_t)t->ports.count - 1));
    }
    return RVG_OK;
}

static rvg_status join_graph(search *s, uint32_t id) {
    const rvg_graph *graph = s->query->graph;
    const node *n = search_node(s, id);
    cone normals = node_cone(n);
    neighbour_query how = {.from = n->at,
                           .body = &graph->stack.solids[n->layer],
                           .tangent_to = n->turns ? NULL : &normals,
                           .layer = graph_layer(graph, n->layer),
                           .vertex_sectors = ALL_SECTORS,
                           .site_sectors = ALL_SECTORS,
                           .sites_per_sector = SITES_PER_SECTOR,
                           .site_range = INFINITY};
    const neighbours *visible = &s->tools.visible;
    TRY(find_neighbours(&s->tools.visible, &graph->stack.index, &how));
    for (size_t i = 0; i < visible->vertices.count; i++)
        TRY(join(s, id, visible->vertices.at[i].node, visible->vertices.at[i].distance));
    for (size_t i = 0; i < visible->sites.count; i++)
        TRY(join(s, id, visible->sites.at[i].node, visible->sites.at[i].distance));
    return RVG_OK;
}

/* Joins the added nodes from `first` on to all that they see. */
static rvg_status join_added(search *s, size_t first) {
    uint32_t base = s->query->graph->header->nodes;
    TRY(search_make_room(s));
    for (uint32_t i = (uint32_t)first; i < s->added.count; i++) {
        const node *n = &s->added.at[i];
        TRY(join_terminal(s, &s->goal, base + i));
        TRY(join_terminal(s, &s->start, base + i));
        TRY(join_graph(s, base + i));
        for (uint32_t k = 0; k < i; k++) {
            const node *other = &s->added.at[k];
            if (other->layer == n->layer && is_tangent(other, minus(other->at, n->at)) &&
                in_view(s, n, other->at))
                TRY(join(s, base + i, base + k, distance(n->at, other->at)));
        }
        TRY(cancel_status(s->query->cancel));
    }
    return RVG_OK;
}

/* Bends that another extra obstacle covers are kept: the step to one is what reveals that other. */
rvg_status notice_obstacle(search *s, uint32_t event) {
    const layer_stack *layers = &s->query->graph->stack;
    uint32_t number = event & ~OBSTACLE_EVENT;
    if (is_noticed(s, number)) return RVG_OK;
    s->noticed.at[number / 8] |= 1u << number % 8;
    uint32_t owner = number / layers->layers, layer = number % layers->layers;
    TRY(orient_robot(&s->robot, layers, NULL, layer * layers->step));
    const outlines *lines = &s->query->scene.extra->lines;
    size_t first = s->added.count;
    for (size_t i = 0; i < lines->corners.count; i++)
        if (lines->corners.at[i].owner == owner)
            TRY(vertices_of_corner(&s->robot, &lines->corners.at[i], &s->added));
    for (size_t i = first; i < s->added.count; i++) s->added.at[i].layer = (uint16_t)layer;
    return join_added(s, first);
}

static rvg_status add_site(search *s, const site *place) {
    const layer_stack *layers = &s->query->graph->stack;
    int count = place->count < layers->layers ? place->count + 1 : place->count;
    size_t first = s->added.count;
    for (int k = 0; k < count; k++)
        TRY_MEMORY(PUSH(s->added, (node){.at = place->at,
                                         .layer = (uint16_t)((place->first + k) % layers->layers),
                                         .turns = TURNS_UP | TURNS_DOWN}));
    TRY(join_added(s, first));
    uint32_t base = s->query->graph->header->nodes + (uint32_t)first;
    for (int k = 0; k < place->count; k++) {
        uint32_t below = base + k, above = base + (k + 1) % count;
        bool wraps = search_node(s, above)->layer == 0;
        TRY(search_add_edge(s, below,
                            edge_to(above, wraps ? TURN_TO_NEXT_COPY : TURN, layers->step)));
        TRY(search_add_edge(s, above,
                            edge_to(below, wraps ? TURN_TO_LAST_COPY : TURN, -layers->step)));
    }
    return RVG_OK;
}

rvg_status add_extra_sites(search *s) {
    const layer_stack *layers = &s->query->graph->stack;
    rvg_build_options options = {.threads = 1, .cancel = s->query->cancel};
    build_job alone = {.options = &options};
    site_index found;
    queue_clear(&s->queue); /* it is empty, but would take no key below its last */
    rvg_status status = find_sites(&alone, layers, s->query->scene.extra, &found, 1);
    for (size_t i = 0; status == RVG_OK && i < found.count; i++)
        status = add_site(s, &found.sites[i]);
    site_index_free(&found);
    return status;
}
