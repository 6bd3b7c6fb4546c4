#include "core/search/terminal.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

#define SITES_PER_SECTOR 4
#define LOOKS_PER_TURN 12
#define ON_A_LAYER 1e-12
/* In radii. From a place to spin that is this near, the graph serves as well as a dock would. */
#define NEAR_ENOUGH 0.9

static bool fits_layer(const layer_stack *s, int layer, vec at) {
    return !solid_is_blocked(&s->solids[layer % s->layers], &s->index, at, at);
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
        for (int k = 0; k < s->resolution; k++, next += way) {
            double target = next * s->step, turn = target - theta;
            int layer = (next + 2 * s->resolution) % s->resolution;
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
    static const double radii[] = {0.2, 0.45, 0.8, 1.3, 2, 3};
    rvg_pose from = t->place.pose;
    for (size_t i = 0; i < sizeof radii / sizeof *radii; i++) {
        double length = radii[i] * q->scene.robot->radius;
        for (int k = 0; k < 8; k++) {
            vec to = plus(position(from), times(rotation(from.theta + k * PI / 4), length));
            if (!can_spin(&q->scene, to) || !can_move(&q->scene, from, pose_at(to, from.theta)))
                continue;
            TRY_MEMORY(PUSH(t->waypoints, (waypoint){to, 0, length}));
            enter_by_turning(t, q, 1);
            return RVG_OK;
        }
    }
    return RVG_OK;
}

static void enter_at_any_heading(terminal *t, const search_query *q) {
    const layer_stack *s = &q->graph->stack;
    vec at = position(t->place.pose);
    for (int layer = 0; layer < s->resolution; layer++) {
        if (layer >= s->layers)
            t->entries.at[layer] = t->entries.at[layer - s->layers];
        else if (fits_layer(s, layer, at) &&
                 pose_status(&q->scene, pose_at(at, layer * s->step), FOR_POSES) == RVG_OK)
            t->entries.at[layer].waypoint = 0;
    }
}

static rvg_status add_ports(terminal *t, const neighbour_list *visible, uint32_t copy, entry by) {
    TRY_MEMORY(RESERVE(t->ports, t->ports.count + visible->count));
    for (const neighbour *s = visible->at; s < visible->at + visible->count; s++)
        t->ports.at[t->ports.count++] =
            (port){s->node, copy, by, t->waypoints.at[by.waypoint].length + s->distance};
    return RVG_OK;
}

/* Looking round is most of a short query's time. Where the robot can turn freely a few layers give
 * as good a start as all, since it turns again at the first site. */
static bool is_worth_a_look(const terminal *t, const layer_stack *s, int layer) {
    const entry *entries = t->entries.at;
    uint32_t on = entries[layer].waypoint;
    return layer % s->layers % ((s->resolution - 1) / LOOKS_PER_TURN + 1) == 0 ||
           (!t->place.any_heading && fabs(entries[layer].turn) < s->step) ||
           entries[(layer + 1) % s->resolution].waypoint != on ||
           entries[(layer + s->resolution - 1) % s->resolution].waypoint != on;
}

static rvg_status look_in_layer(terminal *t, const search_query *q, neighbours *visible, int layer,
                                uint32_t on, bool thorough) {
    const layer_stack *s = &q->graph->stack;
    bool looked = false;
    for (int copy = 0; copy < s->copies; copy++) {
        entry by = t->entries.at[copy * s->layers + layer];
        if (by.waypoint != on || !(thorough || is_worth_a_look(t, s, copy * s->layers + layer)))
            continue;
        neighbour_query how = {.from = t->waypoints.at[on].at,
                               .body = &s->solids[layer],
                               .layer = graph_layer(q->graph, layer),
                               .vertex_sectors = ALL_SECTORS,
                               .site_sectors = ALL_SECTORS,
                               .sites_per_sector = SITES_PER_SECTOR,
                               .site_range = INFINITY};
        if (!looked) TRY(find_neighbours(visible, &s->index, &how));
        looked = true;
        TRY(add_ports(t, &visible->vertices, (uint32_t)copy, by));
        TRY(add_ports(t, &visible->sites, (uint32_t)copy, by));
    }
    return RVG_OK;
}

rvg_status terminal_attach(terminal *t, const search_query *q, attach_scratch *tools,
                           rvg_goal place, bool thorough) {
    const layer_stack *s = &q->graph->stack;
    t->place = place;
    t->waypoints.count = t->ports.count = 0;
    TRY_MEMORY(PUSH(t->waypoints, (waypoint){position(place.pose), NO_ID, 0}));
    TRY_MEMORY(RESIZE(t->entries, (size_t)s->resolution));
    for (int layer = 0; layer < s->resolution; layer++) t->entries.at[layer] = (entry){NO_ID, 0};

    bool turns = true;
    if (place.any_heading) {
        enter_at_any_heading(t, q);
    } else {
        turns = enter_by_turning(t, q, 0);
        if (!has_all_layers(t)) TRY(step_aside(t, q));
    }
    for (int layer = 0; layer < s->layers; layer++) {
        for (uint32_t on = 0; on < t->waypoints.count; on++)
            TRY(look_in_layer(t, q, &tools->visible, layer, on, thorough));
        TRY(cancel_status(q->cancel));
    }
    if (turns) return RVG_OK;
    bool stepped =
        t->waypoints.count > 1 && t->waypoints.at[1].length < NEAR_ENOUGH * s->robot->radius;
    return stepped && !thorough ? RVG_OK : attach_by_local_search(t, q, tools, thorough);
}

rvg_status route_leave(route *way, const terminal *start, entry by) {
    size_t count = 0;
    for (uint32_t i = by.waypoint; i != NO_ID; i = start->waypoints.at[i].previous) count++;
    TRY_MEMORY(RESIZE(*way, count));
    double theta = start->place.pose.theta;
    for (uint32_t i = by.waypoint; i != NO_ID; i = start->waypoints.at[i].previous)
        way->at[--count] = pose_at(start->waypoints.at[i].at, theta);
    TRY_MEMORY(PUSH(*way, pose_at(start->waypoints.at[by.waypoint].at, theta + by.turn)));
    return RVG_OK;
}

rvg_status route_arrive(route *way, const terminal *goal, entry by) {
    double theta = LAST(*way).theta;
    TRY_MEMORY(PUSH(*way, pose_at(goal->waypoints.at[by.waypoint].at, theta)));
    for (uint32_t i = by.waypoint; i != NO_ID; i = goal->waypoints.at[i].previous)
        TRY_MEMORY(PUSH(*way, pose_at(goal->waypoints.at[i].at, theta - by.turn)));
    return RVG_OK;
}

void terminal_free(terminal *t) {
    free(t->waypoints.at);
    free(t->entries.at);
    free(t->ports.at);
}

void attach_scratch_free(attach_scratch *tools) {
    neighbours_free(&tools->visible);
    local_layer_free(&tools->local);
    solid_free(&tools->bare);
    queue_free(&tools->queue);
    free(tools->best.at);
    free(tools->vertex_of.at);
}
