#include "core/search/ends.h"

#include "core/search/states.h"

/* In radii. A state tries the straight move to the target unless its estimate shows that even the
 * disc must go this much further. The margin is for an estimate that is too high. */
#define SIGHT_MARGIN 0.25
/* In radii: how far from a scout the robot's own vertices at that corner may lie. */
#define SCOUT_SPREAD 1.0

#define EVERY_COPY (-1)

static rvg_status leave_by_ports(search *s, port_range range, int copy) {
    for (uint32_t i = range.first; i < range.end; i++) {
        const port *p = &s->source->ports.at[i];
        if (copy == EVERY_COPY || p->copy == (uint32_t)copy)
            TRY(relax(s, FROM_PORT | i, p->node, p->copy, port_cost(p, s->query->weights)));
    }
    return RVG_OK;
}

/* Those of the sectors that have none queued yet. Their keys are those of a way that passes a
 * point, with an anchor near that or NO_NODE. */
static rvg_status queue_fans(search *s, unsigned sectors, vec through, node_id anchor,
                             double cost) {
    const layer_stack *stack = &s->query->graph->stack;
    sectors &= ~s->queued_sectors;
    s->queued_sectors |= sectors;
    for (int heading = 0; sectors && heading < stack->headings; heading++) {
        if (!terminal_has_fan(s->source, stack, heading)) continue;
        estimate rest;
        TRY(estimate_from(&s->heuristic, pose_at(through, heading * stack->step), anchor, &rest));
        double turn = fabs(s->source->entries.at[heading].turn);
        double key = cost + s->query->weights.beta * turn + rest.cost;
        for (sector toward = EAST; toward < SECTOR_COUNT; toward++)
            if (sectors >> toward & 1)
                TRY_MEMORY(heap_push(&s->queue, key, IS_FAN | (heading * SECTOR_COUNT + toward)));
    }
    return RVG_OK;
}

/* The sectors in which the robot may set out, if the disc would go straight to a point. */
static unsigned sectors_toward(const search *s, vec at) {
    const terminal *source = s->source;
    double spread = SCOUT_SPREAD * s->query->scene.robot->radius;
    if (source->waypoints.count > 1) spread += source->waypoints.at[1].length;
    unsigned sectors = 0;
    for (sector toward = EAST; toward < SECTOR_COUNT; toward++) {
        vec local = in_sector(minus(at, position(source->place.pose)), toward);
        if (fabs(local.y) - local.x <= spread * M_SQRT2) sectors |= 1u << toward;
    }
    return sectors;
}

static rvg_status queue_scouts(search *s) {
    TRY(terminal_find_scouts(s->source, s->query, &s->tools));
    const neighbour_list *scouts = &s->source->scouts;
    double least = INFINITY, theta = s->source->place.pose.theta;
    s->scout_heading = s->source->place.any_heading ? s->heuristic.heading
                       : theta < 0                  ? theta + TAU
                                                    : theta;
    for (size_t i = 0; i < scouts->count; i++) {
        const neighbour *scout = &scouts->at[i];
        if (scout->distance < least) s->source_anchor = scout->node;
        least = lesser(least, scout->distance);
        uint32_t number;
        TRY(find_state(s, scout->node, 0, &number));
        state *st = &s->states.at[number];
        st->anchor = scout->node;
        st->cost = s->query->weights.alpha * scout->distance;
        TRY(update_estimate(s, st));
        TRY(enqueue(s, number));
    }
    return RVG_OK;
}

static bool has_way_in(const terminal *t) {
    for (size_t i = 0; i < t->entries.count; i++)
        if (t->entries.at[i].waypoint != NO_ID) return true;
    return t->fixed_ports > 0;
}

/* A scout's key can be a little above that of the robot's way past its corner, which a search that
 * must be exact cannot allow. It can be far above if the disc's own way needs no corner, or the
 * disc is not about the robot's origin. */
static bool scouts_show_the_way(const search *s) {
    const layer_stack *stack = &s->query->graph->stack;
    if (s->source_anchor.tile == NO_ID || s->heuristic.inflation == 1 ||
        norm(stack->disc_centre) > 0)
        return false;
    return solid_is_blocked(layer_solid(stack, disc_layer(stack)), &stack->index,
                            position(s->source->place.pose), s->disc.root);
}

rvg_status open_ends(search *s) {
    if (!has_way_in(s->target)) return RVG_OK;
    terminal *source = s->source;
    weights w = s->query->weights;
    const port *ports = s->target->ports.at;
    for (uint32_t i = 0, number; i < s->target->fixed_ports; i++) {
        TRY(find_state(s, ports[i].node, ports[i].copy, &number));
        uint32_t *exit = &s->states.at[number].exit;
        if (*exit == NO_ID || port_cost(&ports[i], w) < port_cost(&ports[*exit], w)) *exit = i;
    }
    s->source_anchor = NO_NODE;
    s->queued_sectors = 0;
    if (s->heuristic.disc) TRY(queue_scouts(s));
    TRY(leave_by_ports(s, (port_range){0, source->fixed_ports}, EVERY_COPY));
    return scouts_show_the_way(s)
               ? RVG_OK
               : queue_fans(s, ALL_SECTORS, position(source->place.pose), NO_NODE, 0);
}

rvg_status expand_scout(search *s, const state *scout) {
    vec at = node_at(s->query->graph, scout->node)->at;
    return queue_fans(s, sectors_toward(s, at), at, scout->anchor, scout->cost);
}

rvg_status expand_fan(search *s, uint32_t fan) {
    int heading = (int)(fan / SECTOR_COUNT), layers = s->query->graph->stack.layers;
    port_range found;
    TRY(terminal_sweep(s->source, s->query, &s->tools, heading % layers, fan % SECTOR_COUNT,
                       &found));
    return leave_by_ports(s, found, heading / layers);
}

static void take_exit(search *s, uint32_t number, entry by, double cost) {
    s->best = cost;
    s->best_state = number;
    s->best_exit = by;
}

void try_exits(search *s, uint32_t number) {
    const layer_stack *stack = &s->query->graph->stack;
    const state *st = &s->states.at[number];
    weights w = s->query->weights;
    if (st->exit != NO_ID) {
        const port *p = &s->target->ports.at[st->exit];
        double cost = st->cost + port_cost(p, w);
        if (cost < s->best) take_exit(s, number, p->entry, cost);
    }
    const node *n = node_at(s->query->graph, st->node);
    if (n->layer >= stack->layers) return;
    entry by = s->target->entries.at[st->copy * stack->layers + n->layer];
    if (by.waypoint == NO_ID) return;
    const waypoint *on = &s->target->waypoints.at[by.waypoint];
    rvg_travel rest = {distance(n->at, on->at) + on->length, fabs(by.turn)};
    double cost = st->cost + cost_of(w, rest);
    rest.length = (rest.length + SIGHT_MARGIN * stack->robot->radius) * s->heuristic.inflation;
    if (cost < s->best && st->estimate <= cost_of(w, rest) &&
        !solid_is_blocked_again(layer_solid(stack, n->layer), &stack->index, n->at, on->at,
                                &s->hides_target))
        take_exit(s, number, by, cost);
}

/* Appends the poses of the best way's states, from the target's end, and gives the source's entry.
 */
static rvg_status list_poses(const search *s, route *way, entry *last) {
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
    *last = s->source->ports.at[number & ~FROM_PORT].entry;
    return RVG_OK;
}

rvg_status trace_best_way(const search *s, const terminal *start, route *way) {
    if (s->best_state == NO_ID) return isinf(s->best) ? RVG_NO_PATH : RVG_OK;
    entry of_target = s->best_exit, of_source;
    bool is_backward = s->target == start;
    way->count = 0;
    TRY(list_poses(s, way, &of_source));
    size_t count = way->count;
    for (size_t i = 0; !is_backward && i < count / 2; i++) {
        rvg_pose pose = way->at[i];
        way->at[i] = way->at[count - 1 - i];
        way->at[count - 1 - i] = pose;
    }
    TRY(route_leave(way, start, is_backward ? of_target : of_source));
    for (size_t i = way->count - count; i < way->count; i++)
        way->at[i].theta += TAU * round((way->at[i - 1].theta - way->at[i].theta) / TAU);
    return route_arrive(way, is_backward ? s->source : s->target,
                        is_backward ? of_source : of_target);
}
