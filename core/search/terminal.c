#include "core/search/terminal.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

#define SITES_PER_SECTOR 4
#define LOOKS_PER_TURN 12
#define ON_A_LAYER 1e-12
/* In radii. From a place to spin that is this near, the graph serves as well as a dock would. */
#define NEAR_ENOUGH 0.9

static bool fits_layer(const stack *s, int layer, vec at) {
    return !solid_is_blocked(&s->solids[layer % s->layers], &s->index, at, at);
}

/* Turns each way on one stand until blocked, and enters the layers that no other stand has. True
 * if that includes the first in both directions. */
static bool enter_by_turning(terminal *t, const errand *e, uint32_t on) {
    const stack *s = &e->graph->stack;
    vec at = t->stands.at[on].at;
    double theta = t->place.pose.theta;
    bool spins = can_spin(&e->scene, at);
    int neighbours = 0;
    for (int way = -1; way <= 1; way += 2) {
        int next = way * (int)ceil((way * theta - ON_A_LAYER) / s->step);
        double reached = theta;
        for (int k = 0; k < s->resolution; k++, next += way) {
            double target = next * s->step, turn = target - theta;
            int layer = (next + 2 * s->resolution) % s->resolution;
            entry *known = &t->entries.at[layer];
            if (known->stand == on && fabs(known->turn) < fabs(turn) - ON_A_LAYER) break;
            if (!spins && !can_move(&e->scene, pose_at(at, reached), pose_at(at, target))) break;
            reached = target;
            if ((known->stand != NO_ID && known->stand != on) || !fits_layer(s, layer, at))
                continue;
            *known = (entry){on, turn};
            neighbours += k == 0;
        }
    }
    return neighbours == 2;
}

static bool has_all_layers(const terminal *t) {
    for (size_t i = 0; i < t->entries.count; i++)
        if (t->entries.at[i].stand == NO_ID) return false;
    return true;
}

/* Beside a long wall the nearest site may be far away, and room to spin only a step. */
static rvg_status step_aside(terminal *t, const errand *e) {
    static const double radii[] = {0.2, 0.45, 0.8, 1.3, 2, 3};
    rvg_pose from = t->place.pose;
    for (size_t i = 0; i < sizeof radii / sizeof *radii; i++) {
        double length = radii[i] * e->scene.robot->radius;
        for (int k = 0; k < 8; k++) {
            vec to = plus(position(from), times(rotation(from.theta + k * PI / 4), length));
            if (!can_spin(&e->scene, to) || !can_move(&e->scene, from, pose_at(to, from.theta)))
                continue;
            TRY_MEMORY(PUSH(t->stands, (stand){to, 0, length}));
            enter_by_turning(t, e, 1);
            return RVG_OK;
        }
    }
    return RVG_OK;
}

static void enter_at_any_heading(terminal *t, const errand *e) {
    const stack *s = &e->graph->stack;
    vec at = position(t->place.pose);
    for (int layer = 0; layer < s->resolution; layer++) {
        if (layer >= s->layers)
            t->entries.at[layer] = t->entries.at[layer - s->layers];
        else if (fits_layer(s, layer, at) &&
                 pose_status(&e->scene, pose_at(at, layer * s->step), FOR_POSES) == RVG_OK)
            t->entries.at[layer].stand = 0;
    }
}

static rvg_status add_ports(terminal *t, const sighting_list *seen, uint32_t copy, entry by) {
    TRY_MEMORY(RESERVE(t->ports, t->ports.count + seen->count));
    for (const sighting *s = seen->at; s < seen->at + seen->count; s++)
        t->ports.at[t->ports.count++] =
            (port){s->node, copy, by, t->stands.at[by.stand].length + s->distance};
    return RVG_OK;
}

/* Looking round is most of a short query's time. Where the robot can turn freely a few layers give
 * as good a start as all, since it turns again at the first site. */
static bool is_worth_a_look(const terminal *t, const stack *s, int layer) {
    const entry *entries = t->entries.at;
    uint32_t on = entries[layer].stand;
    return layer % s->layers % ((s->resolution - 1) / LOOKS_PER_TURN + 1) == 0 ||
           (!t->place.any_heading && fabs(entries[layer].turn) < s->step) ||
           entries[(layer + 1) % s->resolution].stand != on ||
           entries[(layer + s->resolution - 1) % s->resolution].stand != on;
}

static rvg_status look_in_layer(terminal *t, const errand *e, lookout *seen, int layer, uint32_t on,
                                bool thorough) {
    const stack *s = &e->graph->stack;
    bool looked = false;
    for (int copy = 0; copy < s->copies; copy++) {
        entry by = t->entries.at[copy * s->layers + layer];
        if (by.stand != on || !(thorough || is_worth_a_look(t, s, copy * s->layers + layer)))
            continue;
        gaze how = {.from = t->stands.at[on].at,
                    .body = &s->solids[layer],
                    .layer = graph_layer(e->graph, layer),
                    .bend_sectors = ALL_SECTORS,
                    .site_sectors = ALL_SECTORS,
                    .sites_per_sector = SITES_PER_SECTOR,
                    .site_range = INFINITY};
        if (!looked) TRY(look_round(seen, &s->index, &how));
        looked = true;
        TRY(add_ports(t, &seen->bends, (uint32_t)copy, by));
        TRY(add_ports(t, &seen->sites, (uint32_t)copy, by));
    }
    return RVG_OK;
}

rvg_status terminal_attach(terminal *t, const errand *e, attacher *tools, rvg_goal place,
                           bool thorough) {
    const stack *s = &e->graph->stack;
    t->place = place;
    t->stands.count = t->ports.count = 0;
    TRY_MEMORY(PUSH(t->stands, (stand){position(place.pose), NO_ID, 0}));
    TRY_MEMORY(RESIZE(t->entries, (size_t)s->resolution));
    for (int layer = 0; layer < s->resolution; layer++) t->entries.at[layer] = (entry){NO_ID, 0};

    bool turns = true;
    if (place.any_heading) {
        enter_at_any_heading(t, e);
    } else {
        turns = enter_by_turning(t, e, 0);
        if (!has_all_layers(t)) TRY(step_aside(t, e));
    }
    for (int layer = 0; layer < s->layers; layer++) {
        for (uint32_t on = 0; on < t->stands.count; on++)
            TRY(look_in_layer(t, e, &tools->seen, layer, on, thorough));
        TRY(cancel_status(e->cancel));
    }
    if (turns) return RVG_OK;
    bool stepped = t->stands.count > 1 && t->stands.at[1].length < NEAR_ENOUGH * s->robot->radius;
    return stepped && !thorough ? RVG_OK : terminal_dock(t, e, tools, thorough);
}

rvg_status route_leave(route *way, const terminal *start, entry by) {
    size_t count = 0;
    for (uint32_t i = by.stand; i != NO_ID; i = start->stands.at[i].previous) count++;
    TRY_MEMORY(RESIZE(*way, count));
    double theta = start->place.pose.theta;
    for (uint32_t i = by.stand; i != NO_ID; i = start->stands.at[i].previous)
        way->at[--count] = pose_at(start->stands.at[i].at, theta);
    TRY_MEMORY(PUSH(*way, pose_at(start->stands.at[by.stand].at, theta + by.turn)));
    return RVG_OK;
}

rvg_status route_arrive(route *way, const terminal *goal, entry by) {
    double theta = LAST(*way).theta;
    TRY_MEMORY(PUSH(*way, pose_at(goal->stands.at[by.stand].at, theta)));
    for (uint32_t i = by.stand; i != NO_ID; i = goal->stands.at[i].previous)
        TRY_MEMORY(PUSH(*way, pose_at(goal->stands.at[i].at, theta - by.turn)));
    return RVG_OK;
}

void terminal_free(terminal *t) {
    free(t->stands.at);
    free(t->entries.at);
    free(t->ports.at);
}

void attacher_free(attacher *tools) {
    lookout_free(&tools->seen);
    odd_layer_free(&tools->dock);
    solid_free(&tools->bare);
    queue_free(&tools->queue);
    free(tools->best.at);
    free(tools->bend_of.at);
}
