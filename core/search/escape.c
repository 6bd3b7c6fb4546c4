/* A small random tree of trial steps. Its numbers come from a fixed sequence, and its steps are in
 * the robot's own frame, so that equal poses give equal motions. */
#include "core/search/escape.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* Steps that are tried: some tens of milliseconds' work. */
#define TRIALS 4000
/* Attaching costs as much as many steps, so only every so many nodes try it. */
#define NODES_PER_ATTACH 24
/* Every so many trials start from the node with most room, and the rest from any. */
#define TRIALS_PER_GREEDY 8
/* A step's size, in radii and radians, is between 1 and e to the minus this, evenly in its
 * logarithm. */
#define SIZE_RANGE 5
/* Radians that a pose can turn both ways: the least that counts, and enough to be free. */
#define LEAST_ROOM 0.01
#define ENOUGH_ROOM 1.0
/* A pose becomes the best if it has this many times the best one's room. */
#define ROOM_GAIN 1.3

typedef struct {
    rvg_pose pose;
    uint32_t previous;
} escape_node;

typedef struct {
    const search_query *query;
    terminal *terminal;
    attach_scratch *tools;
    flood *other; /* from the other terminal */
    bool turn_on_spot;
    uint64_t sequence;
    ARRAY(escape_node) nodes;
    uint32_t best;
    double room; /* the best one can turn this far both ways */
} escape_tree;

/* From 0 to 1, by Knuth's linear congruential generator. */
static double next_number(escape_tree *t) {
    t->sequence = t->sequence * 6364136223846793005u + 1442695040888963407u;
    return (double)(t->sequence >> 11) / 0x1p53;
}

static rvg_pose trial_step(escape_tree *t, rvg_pose from) {
    double size = exp(-SIZE_RANGE * next_number(t)), parts[3];
    for (int k = 0; k < 3; k++) parts[k] = size * (2 * next_number(t) - 1);
    if (t->turn_on_spot && next_number(t) < 0.5)
        return pose_at(position(from), from.theta + parts[2]);
    vec move = times(rotate((vec){parts[0], parts[1]}, rotation(from.theta)),
                     t->query->scene.robot->radius);
    return pose_at(plus(position(from), move), from.theta + (t->turn_on_spot ? 0 : parts[2]));
}

static rvg_status add_tree_node(escape_tree *t, rvg_pose pose, uint32_t previous) {
    TRY_MEMORY(PUSH(t->nodes, (escape_node){pose, previous}));
    while (t->room < ENOUGH_ROOM) {
        double more = greater(LEAST_ROOM, ROOM_GAIN * t->room);
        if (!can_move(&t->query->scene, pose_at(position(pose), pose.theta - more),
                      pose_at(position(pose), pose.theta + more)))
            break;
        t->room = more;
        t->best = (uint32_t)t->nodes.count - 1;
    }
    return RVG_OK;
}

static rvg_status attach_at(escape_tree *t, uint32_t i) {
    rvg_goal place = fixed_heading(t->nodes.at[i].pose);
    TRY(terminal_attach(t->terminal, t->query, t->tools, place, false));
    return terminal_sweep_all(t->terminal, t->query, t->tools);
}

static bool is_joined(const escape_tree *t) {
    return flood_meets(t->other, t->terminal);
}

/* Any node, but the newer ones more often, since they are further out. */
static uint32_t newer_node(escape_tree *t) {
    double count = (double)t->nodes.count;
    return (uint32_t)lesser(sqrt(next_number(t)) * count, count - 1);
}

static rvg_status grow(escape_tree *t) {
    for (int trial = 0; trial < TRIALS; trial++) {
        if (trial % POLL_INTERVAL == 0) TRY(cancel_status(t->query->cancel));
        uint32_t newest = (uint32_t)t->nodes.count;
        uint32_t from = trial % TRIALS_PER_GREEDY == 0 ? t->best : newer_node(t);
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

static rvg_status escape(escape_tree *t, const terminal *other, route *way) {
    TRY(add_tree_node(t, t->terminal->place.pose, NO_ID));
    if (t->room < ENOUGH_ROOM) {
        TRY(flood_begin(t->other, t->query, other));
        TRY(flood_run(t->other, SIZE_MAX));
        if (!is_joined(t)) TRY(grow(t));
    }
    size_t count = 0;
    for (uint32_t i = t->best; i != NO_ID; i = t->nodes.at[i].previous) count++;
    TRY_MEMORY(RESIZE(*way, count));
    for (uint32_t i = t->best; i != NO_ID; i = t->nodes.at[i].previous)
        way->at[--count] = t->nodes.at[i].pose;
    return RVG_OK;
}

rvg_status escape_wedge(route *way, terminal *t, const terminal *other, const search_query *q,
                        search *s, bool turn_on_spot) {
    escape_tree trials = {.query = q,
                          .terminal = t,
                          .tools = &s->tools,
                          .other = s->floods,
                          .turn_on_spot = turn_on_spot};
    rvg_status status = escape(&trials, other, way);
    free(trials.nodes.at);
    return status;
}
