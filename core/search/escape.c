/* A small tree of trial steps, from a fixed sequence and in the robot's own frame, so that equal
 * poses give equal motions. */
#include "core/search/escape.h"

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/search/heuristic.h"

#define TRIALS 4000
#define NODES_PER_ATTACH 24
#define LEAST_ROOM 0.01 /* radians */
#define ENOUGH_ROOM 1.0

typedef struct {
    rvg_pose pose;
    uint32_t previous;
} tree_node;

typedef struct {
    const search_query *query;
    terminal *terminal;
    attach_scratch *tools;
    heuristic other;
    bool turn_on_spot;
    uint64_t sequence;
    ARRAY(tree_node) nodes;
    uint32_t best;
    double room; /* the best one can turn this far both ways */
} tree;

/* From 0 to 1. */
static double next_number(tree *t) {
    t->sequence = t->sequence * 6364136223846793005u + 1442695040888963407u;
    return (double)(t->sequence >> 11) / 0x1p53;
}

static rvg_pose trial_step(tree *t, rvg_pose from) {
    double size = exp(-5 * next_number(t)), parts[3];
    for (int k = 0; k < 3; k++) parts[k] = size * (2 * next_number(t) - 1);
    if (t->turn_on_spot && next_number(t) < 0.5)
        return pose_at(position(from), from.theta + parts[2]);
    vec move = times(rotate((vec){parts[0], parts[1]}, rotation(from.theta)),
                     t->query->scene.robot->radius);
    return pose_at(plus(position(from), move), from.theta + (t->turn_on_spot ? 0 : parts[2]));
}

static rvg_status add_tree_node(tree *t, rvg_pose pose, uint32_t previous) {
    TRY_MEMORY(PUSH(t->nodes, (tree_node){pose, previous}));
    while (t->room < ENOUGH_ROOM) {
        double more = greater(LEAST_ROOM, 1.3 * t->room);
        if (!can_move(&t->query->scene, pose_at(position(pose), pose.theta - more),
                      pose_at(position(pose), pose.theta + more)))
            break;
        t->room = more;
        t->best = (uint32_t)t->nodes.count - 1;
    }
    return RVG_OK;
}

static rvg_status attach_at(tree *t, uint32_t i) {
    rvg_goal place = fixed_heading(t->nodes.at[i].pose);
    return terminal_attach(t->terminal, t->query, t->tools, place, false);
}

static bool is_joined(const tree *t) {
    for (const port *p = t->terminal->ports.at;
         p < t->terminal->ports.at + t->terminal->ports.count; p++)
        if (p->node < t->query->graph->header->nodes && target_of(&t->other, p->node)) return true;
    return false;
}

static rvg_status grow(tree *t) {
    for (int trial = 0; trial < TRIALS; trial++) {
        uint32_t newest = (uint32_t)t->nodes.count;
        uint32_t from =
            trial % 8 == 0 ? t->best : (uint32_t)(sqrt(next_number(t)) * 0.999999 * newest);
        rvg_pose to = trial_step(t, t->nodes.at[from].pose);
        if (!can_move(&t->query->scene, t->nodes.at[from].pose, to)) continue;
        TRY(add_tree_node(t, to, from));
        if (newest % NODES_PER_ATTACH != 0) continue;
        TRY(attach_at(t, newest));
        if (!is_joined(t)) continue;
        t->best = newest;
        return RVG_OK;
    }
    return attach_at(t, t->best);
}

static rvg_status escape(tree *t, const terminal *other, route *way) {
    TRY(heuristic_set_goal(&t->other, t->query, other));
    TRY(add_tree_node(t, t->terminal->place.pose, NO_ID));
    if (t->room < ENOUGH_ROOM && !is_joined(t)) TRY(grow(t));
    size_t count = 0;
    for (uint32_t i = t->best; i != NO_ID; i = t->nodes.at[i].previous) count++;
    TRY_MEMORY(RESIZE(*way, count));
    for (uint32_t i = t->best; i != NO_ID; i = t->nodes.at[i].previous)
        way->at[--count] = t->nodes.at[i].pose;
    return RVG_OK;
}

rvg_status escape_wedge(route *way, terminal *t, const terminal *other, const search_query *q,
                        attach_scratch *tools, bool turn_on_spot) {
    tree trials = {.query = q, .terminal = t, .tools = tools, .turn_on_spot = turn_on_spot};
    rvg_status status = escape(&trials, other, way);
    free(trials.nodes.at);
    free(trials.other.targets.at);
    return status;
}
