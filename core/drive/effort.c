#include "core/drive/effort.h"

/* The estimate's weight until there is a route, and then while cheaper ones are looked for. */
#define STEERED_GREED 1.25
#define HIGH_GREED 1.5
#define LATER_GREED 1.05
/* In strides. On a longer leg, the manoeuvres of a steered robot that reverses are a small share of
 * the cost. It is then searched as greedily and briefly as a differential robot. */
#define LONG_HAUL 25
/* After the first route the search goes on for at least so many expansions. The first part of that
 * is as greedy as before, which tries other ways of joining the same branches. */
#define STEERED_PATIENCE 300
#define SHORT_PATIENCE 50
#define GREEDY_SHARE 0.3
/* On a short leg, where to turn round is much of a differential robot's cost. It gets up to so many
 * more, falling to none at this many strides. */
#define SHORT_LEG_PATIENCE 1000
#define SHORT_LEG 70
/* It goes on longer for a route far above the estimate: from this share above, for so many times
 * the expansions so far, up to a bound. A differential robot's estimate is the tighter. */
#define STEERED_EXCESS 0.3
#define DIFFERENTIAL_EXCESS 0.15
#define PATIENCE_FACTOR 3
#define MOST_PATIENCE 4000
/* Under zones it goes on for up to this many more for each stride of the guide's way. */
#define DETOUR_PATIENCE 12
/* The bound on the two trees together: about 50 MB. */
#define MAX_NODES_SEARCHED 300000
/* A long leg gets this many more expansions for each stride of the guide's way. */
#define EFFORT_PER_STRIDE 20
/* A tree that has run out of poses after so many refinements, or with so many nodes, is trapped. */
#define MAX_REFINEMENT 7
#define TRAPPED_NODES 600
/* With its share of the queues and cells, and of their room to grow. */
#define BYTES_PER_NODE 256

bool is_trapped(const tree *t) {
    bool cannot_shunt = t->aim->problem->rules.drive.forward_only;
    return t->refinement >= MAX_REFINEMENT ||
           (cannot_shunt && t->refinement >= 2 && t->nodes.count > TRAPPED_NODES);
}

static double strides_apart(const hybrid_search *s) {
    return s->trees[0].nodes.at[0].estimate / (s->aim->least * s->trees[0].moves.stride);
}

double patience_spent(const hybrid_search *s) {
    double bound = greater(s->trees[0].nodes.at[0].estimate, s->trees[1].nodes.at[0].estimate);
    bool is_steered = s->aim->problem->rules.drive.type == RVG_STEERED;
    double excess = clamp(
        (1 - bound / s->found[0].cost) / (is_steered ? STEERED_EXCESS : DIFFERENTIAL_EXCESS), 0, 1);
    double patience = (is_steered && !s->is_long_haul ? STEERED_PATIENCE : SHORT_PATIENCE) +
                      excess * excess * lesser(PATIENCE_FACTOR * s->first_route, MOST_PATIENCE);
    double strides = strides_apart(s);
    if (!is_steered && !s->aim->problem->rules.drive.forward_only)
        patience += SHORT_LEG_PATIENCE * greater(0, 1 - strides / SHORT_LEG);
    /* An early curve straight through a dear zone is no reason to stop before the way round. */
    if (!s->aim->is_uniform) patience += excess * DETOUR_PATIENCE * strides;
    return (s->expansions - s->first_route) / patience;
}

bool is_long_haul(const hybrid_search *s) {
    const rvg_drive *drive = &s->aim->problem->rules.drive;
    return drive->type == RVG_STEERED && !drive->forward_only && strides_apart(s) > LONG_HAUL;
}

double greed_now(const hybrid_search *s) {
    if (s->found_count > 0 && patience_spent(s) > GREEDY_SHARE) return LATER_GREED;
    bool is_steered = s->aim->problem->rules.drive.type == RVG_STEERED;
    return is_steered && !s->is_long_haul ? STEERED_GREED : HIGH_GREED;
}

/* Nodes are counted, not the memory that is held, which depends on earlier searches. */
bool is_over_budget(const hybrid_search *s, size_t effort) {
    size_t nodes = s->trees[0].nodes.count + s->trees[1].nodes.count;
    return nodes > MAX_NODES_SEARCHED ||
           (s->most_bytes > 0 && nodes * BYTES_PER_NODE > s->most_bytes) ||
           (s->found_count == 0 && s->expansions > effort + EFFORT_PER_STRIDE * strides_apart(s));
}
