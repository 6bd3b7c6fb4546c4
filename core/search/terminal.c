#include "core/search/terminal.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"

/* Sweeps are much of a short query's time, so a terminal that can spin makes only so many per full
 * turn, and takes the nearest few sites in each sector. */
#define SWEEPS_PER_TURN 12
#define PORT_SITES_PER_SECTOR 3
/* Radians. A heading this near to a layer's is that layer's but for rounding. */
#define ON_A_LAYER 1e-12
/* In radii. From a place to spin that is this near, the graph serves as well as a local search. */
#define NEAR_ENOUGH 0.9
/* Directions that are tried for a step aside. */
#define SIDE_STEPS 8
/* The waypoint of that step, if there is one. */
#define ASIDE 1

static bool fits_layer(const layer_stack *s, int layer, vec at) {
    return !solid_is_blocked(layer_solid(s, layer % s->layers), &s->index, at, at);
}

/* Turns each way on one waypoint until blocked, and enters the layers that no other waypoint has.
 * True if that includes the first in both directions. */
static bool enter_by_turning(terminal *t, const search_query *q, uint32_t on) {
    const layer_stack *s = &q->graph->stack;
    vec at = t->waypoints.at[on].at;
    double theta = t->place.pose.theta;
    bool spins = can_spin(&q->scene, at);
    int adjacent = 0;
    for (int way = -1; way <= 1; way += 2) {
        int next = way * (int)ceil((way * theta - ON_A_LAYER) / s->step);
        double reached = theta;
        for (int k = 0; k < s->headings; k++, next += way) {
            double target = next * s->step, turn = target - theta;
            int layer = (next + 2 * s->headings) % s->headings;
            entry *known = &t->entries.at[layer];
            if (known->waypoint == on && fabs(known->turn) < fabs(turn) - ON_A_LAYER) break;
            if (!spins && !can_move(&q->scene, pose_at(at, reached), pose_at(at, target))) break;
            reached = target;
            if ((known->waypoint != NO_ID && known->waypoint != on) || !fits_layer(s, layer, at))
                continue;
            *known = (entry){on, turn};
            adjacent += k == 0;
        }
    }
    return adjacent == 2;
}

static bool has_all_layers(const terminal *t) {
    for (size_t i = 0; i < t->entries.count; i++)
        if (t->entries.at[i].waypoint == NO_ID) return false;
    return true;
}

/* Beside a long wall the nearest site may be far away, and room to spin only a step. */
static rvg_status step_aside(terminal *t, const search_query *q) {
    static const double radii[] = {0.2, 0.45, 0.8, 1.3, 2, 3}; /* lengths to try, in radii */
    rvg_pose from = t->place.pose;
    for (size_t i = 0; i < sizeof radii / sizeof *radii; i++) {
        double length = radii[i] * q->scene.robot->radius;
        for (int k = 0; k < SIDE_STEPS; k++) {
            vec to =
                plus(position(from), times(rotation(from.theta + k * TAU / SIDE_STEPS), length));
            if (!can_spin(&q->scene, to) || !can_move(&q->scene, from, pose_at(to, from.theta)))
                continue;
            TRY_MEMORY(PUSH(t->waypoints, (waypoint){to, 0, length}));
            enter_by_turning(t, q, ASIDE);
            return RVG_OK;
        }
    }
    return RVG_OK;
}

static void enter_at_any_heading(terminal *t, const search_query *q) {
    const layer_stack *s = &q->graph->stack;
    vec at = position(t->place.pose);
    for (int layer = 0; layer < s->headings; layer++) {
        if (layer >= s->layers)
            t->entries.at[layer] = t->entries.at[layer - s->layers];
        else if (fits_layer(s, layer, at) &&
                 pose_status(&q->scene, pose_at(at, layer * s->step), FOR_POSES) == RVG_OK)
            t->entries.at[layer].waypoint = 0;
    }
}

static rvg_status add_ports(terminal *t, const neighbour_list *visible, uint32_t copy, entry by) {
    TRY_MEMORY(RESERVE(t->ports, t->ports.count + visible->count));
    double before = t->waypoints.at[by.waypoint].length;
    for (size_t i = 0; i < visible->count; i++)
        t->ports.at[t->ports.count++] =
            (port){visible->at[i].node, copy, by, before + visible->at[i].distance};
    return RVG_OK;
}

/* Where the robot can turn freely a few layers give as good a start as all, since it turns again at
 * the first site. Those next to its own heading, and at the ends of its turn, are always taken. */
bool terminal_has_fan(const terminal *t, const layer_stack *s, int heading) {
    const entry *entries = t->entries.at;
    uint32_t on = entries[heading].waypoint;
    return on != NO_ID && (heading % s->layers % ((s->headings - 1) / SWEEPS_PER_TURN + 1) == 0 ||
                           (!t->place.any_heading && fabs(entries[heading].turn) < s->step) ||
                           entries[(heading + 1) % s->headings].waypoint != on ||
                           entries[(heading + s->headings - 1) % s->headings].waypoint != on);
}

/* From one waypoint, for those copies of the layer that are entered there. */
static rvg_status sweep_from(terminal *t, const search_query *q, neighbours *visible,
                             const neighbour_query *how, uint32_t on, bool thorough) {
    const layer_stack *s = &q->graph->stack;
    bool has_swept = false;
    for (int copy = 0; copy < s->copies; copy++) {
        int heading = copy * s->layers + how->layer;
        entry by = t->entries.at[heading];
        if (by.waypoint != on || !(thorough || terminal_has_fan(t, s, heading))) continue;
        if (!has_swept) TRY(find_neighbours(visible, q->graph, how));
        has_swept = true;
        TRY(add_ports(t, &visible->vertices, (uint32_t)copy, by));
        TRY(add_ports(t, &visible->sites, (uint32_t)copy, by));
    }
    return RVG_OK;
}

static rvg_status sweep_in_layer(terminal *t, const search_query *q, neighbours *visible, int layer,
                                 unsigned sectors, bool thorough) {
    neighbour_query how = {.body = layer_solid(&q->graph->stack, layer),
                           .layer = layer,
                           .vertex_sectors = sectors,
                           .site_sectors = sectors,
                           .sites_per_sector = PORT_SITES_PER_SECTOR};
    for (uint32_t on = 0; on < t->waypoints.count && on <= ASIDE; on++) {
        how.from = t->waypoints.at[on].at;
        TRY(sweep_from(t, q, visible, &how, on, thorough));
    }
    return cancel_status(q->cancel);
}

rvg_status terminal_sweep(terminal *t, const search_query *q, attach_scratch *tools, int layer,
                          sector toward, port_range *found) {
    port_range *fan = &t->fans.at[layer * SECTOR_COUNT + toward];
    if (fan->first == NO_ID) {
        uint32_t first = (uint32_t)t->ports.count;
        TRY(sweep_in_layer(t, q, &tools->visible, layer, 1u << toward, false));
        *fan = (port_range){first, (uint32_t)t->ports.count};
    }
    *found = *fan;
    return RVG_OK;
}

rvg_status terminal_sweep_all(terminal *t, const search_query *q, attach_scratch *tools) {
    port_range found;
    for (int layer = 0; layer < q->graph->stack.layers; layer++)
        for (sector toward = EAST; toward < SECTOR_COUNT; toward++)
            TRY(terminal_sweep(t, q, tools, layer, toward, &found));
    return RVG_OK;
}

rvg_status terminal_find_scouts(terminal *t, const search_query *q, attach_scratch *tools) {
    if (t->has_scouts) return RVG_OK;
    const layer_stack *s = &q->graph->stack;
    neighbour_query how = {.from = disc_position(s, position(t->place.pose), t->place.pose.theta),
                           .body = layer_solid(s, disc_layer(s)),
                           .layer = disc_layer(s),
                           .vertex_sectors = ALL_SECTORS};
    t->scouts.count = 0;
    if (!solid_is_blocked(how.body, &s->index, how.from, how.from)) {
        TRY(find_neighbours(&tools->visible, q->graph, &how));
        for (size_t i = 0; i < tools->visible.vertices.count; i++)
            TRY_MEMORY(PUSH(t->scouts, tools->visible.vertices.at[i]));
    }
    t->has_scouts = true;
    return RVG_OK;
}

rvg_status terminal_attach(terminal *t, const search_query *q, attach_scratch *tools,
                           rvg_goal place, bool thorough) {
    const layer_stack *s = &q->graph->stack;
    t->place = place;
    t->waypoints.count = t->ports.count = 0;
    TRY_MEMORY(PUSH(t->waypoints, (waypoint){position(place.pose), NO_ID, 0}));
    TRY_MEMORY(RESIZE(t->entries, (size_t)s->headings));
    for (int layer = 0; layer < s->headings; layer++) t->entries.at[layer] = (entry){NO_ID, 0};

    bool turns = true;
    t->spins = t->has_scouts = false;
    if (place.any_heading) {
        enter_at_any_heading(t, q);
    } else {
        turns = enter_by_turning(t, q, 0);
        t->spins = has_all_layers(t);
        if (!t->spins) TRY(step_aside(t, q));
    }
    TRY_MEMORY(RESIZE(t->fans, (size_t)s->layers * SECTOR_COUNT));
    for (size_t i = 0; i < t->fans.count; i++)
        t->fans.at[i] = (port_range){thorough ? 0 : NO_ID, 0};
    for (int layer = 0; thorough && layer < s->layers; layer++)
        TRY(sweep_in_layer(t, q, &tools->visible, layer, ALL_SECTORS, true));
    bool stepped = t->waypoints.count > ASIDE &&
                   t->waypoints.at[ASIDE].length < NEAR_ENOUGH * s->robot->radius;
    if (!turns && (!stepped || thorough)) TRY(attach_by_local_search(t, q, tools, thorough));
    t->fixed_ports = (uint32_t)t->ports.count;
    return RVG_OK;
}

rvg_status route_leave(route *way, const terminal *start, entry by) {
    size_t count = 1, rest = way->count;
    for (uint32_t i = by.waypoint; i != NO_ID; i = start->waypoints.at[i].previous) count++;
    TRY_MEMORY(RESIZE(*way, count + rest));
    memmove(way->at + count, way->at, rest * sizeof *way->at);
    double theta = start->place.pose.theta;
    way->at[--count] = pose_at(start->waypoints.at[by.waypoint].at, theta + by.turn);
    for (uint32_t i = by.waypoint; i != NO_ID; i = start->waypoints.at[i].previous)
        way->at[--count] = pose_at(start->waypoints.at[i].at, theta);
    return RVG_OK;
}

rvg_status route_arrive(route *way, const terminal *goal, entry by) {
    double theta = LAST(*way).theta;
    TRY_MEMORY(PUSH(*way, pose_at(goal->waypoints.at[by.waypoint].at, theta)));
    for (uint32_t i = by.waypoint; i != NO_ID; i = goal->waypoints.at[i].previous)
        TRY_MEMORY(PUSH(*way, pose_at(goal->waypoints.at[i].at, theta - by.turn)));
    return RVG_OK;
}

size_t terminal_bytes(const terminal *t) {
    return ARRAY_BYTES(t->waypoints) + ARRAY_BYTES(t->entries) + ARRAY_BYTES(t->ports) +
           ARRAY_BYTES(t->fans) + ARRAY_BYTES(t->scouts);
}

size_t attach_scratch_bytes(const attach_scratch *tools) {
    return neighbours_bytes(&tools->visible) + local_layer_bytes(&tools->local) +
           queue_bytes(&tools->queue) + ARRAY_BYTES(tools->best) + ARRAY_BYTES(tools->vertex_of);
}

void terminal_free(terminal *t) {
    free(t->waypoints.at);
    free(t->entries.at);
    free(t->ports.at);
    free(t->fans.at);
    free(t->scouts.at);
}

void attach_scratch_free(attach_scratch *tools) {
    neighbours_free(&tools->visible);
    local_layer_free(&tools->local);
    solid_free(&tools->bare);
    queue_free(&tools->queue);
    free(tools->best.at);
    free(tools->vertex_of.at);
}
