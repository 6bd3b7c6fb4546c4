/* A lower bound on the cost from a node to the goal: the length by landmarks or by the straight
 * line, whichever is more, and the turn to the goal's heading. */
#ifndef CORE_SEARCH_HEURISTIC_H
#define CORE_SEARCH_HEURISTIC_H

#include "core/search/terminal.h"

/* Over the goal's ports in one component: the least distance from each landmark to the goal, and
 * the greatest to a port less that port's own length. */
typedef struct {
    uint32_t component;
    float nearest[MAX_LANDMARKS], furthest[MAX_LANDMARKS];
} target;

/* Starts zeroed, and may be aimed again. */
typedef struct {
    const rvg_graph *graph;
    weights weights;
    vec goal;
    double heading; /* from 0 to 2 pi */
    ARRAY(target) targets;
} heuristic;

rvg_status heuristic_set_goal(heuristic *bound, const search_query *q, const terminal *goal);

/* NULL if the goal has no port in the node's component. */
static inline target *target_of(const heuristic *bound, uint32_t n) {
    uint32_t component = marks_of(bound->graph, n)->component;
    for (size_t i = 0; i < bound->targets.count; i++)
        if (bound->targets.at[i].component == component) return &bound->targets.at[i];
    return NULL;
}

static inline double length_by_landmarks(const heuristic *bound, uint32_t n) {
    const target *t = target_of(bound, n);
    const mark *marks = marks_of(bound->graph, n) + 1;
    float most = 0;
    for (uint32_t i = 0; t && i < bound->graph->header->landmarks; i++) {
        float before = t->nearest[i] - marks[i].distance,
              beyond = marks[i].distance - t->furthest[i];
        float more = before > beyond ? before : beyond;
        most = more > most ? more : most;
    }
    return most;
}

/* heading is from 0 to 2 pi. */
static inline double estimate_from(const heuristic *bound, vec at, double heading, double length) {
    double turn = fabs(heading - bound->heading);
    return cost_of(bound->weights, (rvg_travel){greater(length, distance(at, bound->goal)),
                                                lesser(turn, TAU - turn)});
}

#endif
