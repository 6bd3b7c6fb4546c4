/* Dijkstra's search from a terminal, over the vertices of a layer at its exact heading. */
#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/search/terminal.h"

/* The nearest so many sites in each sector become ways out. */
#define EXITS_PER_SECTOR 3
/* The same when the sweep may be wrong, and the exact check will refuse some of them. */
#define UNSURE_EXITS_PER_SECTOR 16
/* Unless thorough. A tight aisle needs only a few, and each costs a sweep. */
#define MAX_EXPANSIONS 64
/* In radii. With a site this near the robot is out of its tight spot, and the graph takes over. */
#define IN_THE_CLEAR 2

typedef struct {
    terminal *terminal;
    const search_query *query;
    attach_scratch *tools;
    double theta;
    int slice;    /* round the full circle */
    double below; /* the turn to its lower layer */
    bool unsure;  /* what the last sweep saw needs the exact check */
} local_search;

static bool can_reach(const local_search *d, vec from, vec to) {
    return !d->unsure || can_move(&d->query->scene, pose_at(from, d->theta), pose_at(to, d->theta));
}

static rvg_status add_waypoint(local_search *d, uint32_t previous, vec at, double away,
                               uint32_t vertex) {
    terminal *t = d->terminal;
    TRY_MEMORY(
        PUSH(t->waypoints, (waypoint){at, previous, t->waypoints.at[previous].length + away}));
    TRY_MEMORY(RESIZE(d->tools->vertex_of, t->waypoints.count));
    LAST(d->tools->vertex_of) = vertex;
    return RVG_OK;
}

static rvg_status add_port(local_search *d, node_id n, int layer, double turn) {
    terminal *t = d->terminal;
    const layer_stack *s = &d->query->graph->stack;
    rvg_pose here = pose_at(LAST(t->waypoints).at, d->theta);
    if (!can_move(&d->query->scene, here, pose_at(position(here), d->theta + turn))) return RVG_OK;
    entry by = {(uint32_t)t->waypoints.count - 1, turn};
    uint32_t copy = (uint32_t)(layer % s->headings / s->layers);
    TRY_MEMORY(PUSH(t->ports, (port){n, copy, by, LAST(t->waypoints).length}));
    return RVG_OK;
}

static rvg_status add_exit(local_search *d, uint32_t from, neighbour exit) {
    const rvg_graph *graph = d->query->graph;
    node_id above = node_above(graph, exit.node);
    TRY(add_waypoint(d, from, node_at(graph, exit.node)->at, exit.distance, NO_ID));
    TRY(add_port(d, exit.node, d->slice, d->below));
    return above.tile == NO_ID ? RVG_OK
                               : add_port(d, above, d->slice + 1, d->below + graph->stack.step);
}

/* The layer's solid is a little larger than the robot at a clearance's rounded corners, and allows
 * less of a touch. A terminal inside it sweeps with the robot's bare core. */
static rvg_status sweep_from(local_search *d, uint32_t on) {
    const layer_stack *s = &d->query->graph->stack;
    attach_scratch *tools = d->tools;
    neighbour_query how = {.from = d->terminal->waypoints.at[on].at,
                           .body = &tools->local.robot.body,
                           .layer = d->slice % s->layers,
                           .local = &tools->local,
                           .vertex_sectors = ALL_SECTORS,
                           .site_sectors = ALL_SECTORS,
                           .sites_per_sector = EXITS_PER_SECTOR};
    d->unsure = on == 0 && solid_is_blocked(how.body, &s->index, how.from, how.from);
    if (d->unsure) {
        TRY(solid_make(&tools->bare, &s->robot->shape, s->robot->core_growth, d->theta, 0));
        how.body = &tools->bare;
        how.sites_per_sector = UNSURE_EXITS_PER_SECTOR;
    }
    TRY(find_neighbours(&tools->visible, d->query->graph, &how));
    while (tools->best.count < tools->local.vertices.count) TRY_MEMORY(PUSH(tools->best, INFINITY));
    return RVG_OK;
}

static rvg_status expand(local_search *d, uint32_t on, bool thorough) {
    attach_scratch *tools = d->tools;
    waypoint here = d->terminal->waypoints.at[on];
    TRY(sweep_from(d, on));
    double nearest = INFINITY;
    for (size_t i = 0; i < tools->visible.sites.count; i++) {
        neighbour exit = tools->visible.sites.at[i];
        if (!can_reach(d, here.at, node_at(d->query->graph, exit.node)->at)) continue;
        nearest = lesser(nearest, exit.distance);
        TRY(add_exit(d, on, exit));
    }
    if (on > 0 && !thorough && nearest < IN_THE_CLEAR * d->query->scene.robot->radius)
        return RVG_OK;
    const node *vertices = tools->local.vertices.at;
    for (size_t i = 0; i < tools->visible.vertices.count; i++) {
        neighbour next = tools->visible.vertices.at[i];
        vec to = vertices[next.node.index].at;
        double length = here.length + next.distance;
        if (length >= tools->best.at[next.node.index] || !can_reach(d, here.at, to) ||
            (on > 0 && !is_tangent(&vertices[tools->vertex_of.at[on]], minus(to, here.at))))
            continue;
        tools->best.at[next.node.index] = length;
        TRY(add_waypoint(d, on, to, next.distance, next.node.index));
        TRY_MEMORY(queue_push(&tools->queue, length, (uint32_t)d->terminal->waypoints.count - 1));
    }
    return RVG_OK;
}

rvg_status attach_by_local_search(terminal *t, const search_query *q, attach_scratch *tools,
                                  bool thorough) {
    const layer_stack *s = &q->graph->stack;
    local_search d = {.terminal = t, .query = q, .tools = tools, .theta = t->place.pose.theta};
    int slice = (int)floor(d.theta / s->step);
    d.slice = (slice + s->headings) % s->headings;
    d.below = slice * s->step - d.theta;
    queue_clear(&tools->queue);
    tools->best.count = 0;
    TRY(local_layer_open(&tools->local, s, d.theta));
    TRY(expand(&d, 0, thorough));
    for (int expansions = 0; tools->queue.count > 0 && (thorough || expansions < MAX_EXPANSIONS);) {
        uint32_t next;
        TRY_MEMORY(queue_pop(&tools->queue, &next));
        if (tools->queue.last.value > tools->best.at[tools->vertex_of.at[next]]) continue;
        TRY(expand(&d, next, thorough));
        TRY(cancel_status(q->cancel));
        expansions++;
    }
    return RVG_OK;
}
