/* An estimate of the cost from a node to a search's target: the length of the disc's shortest way,
 * or of the straight line if that is more, and the turn to the target's heading. */
#ifndef CORE_SEARCH_HEURISTIC_H
#define CORE_SEARCH_HEURISTIC_H

#include "core/search/disc_search.h"
#include "core/search/terminal.h"

typedef struct {
    const rvg_graph *graph;
    disc_search *disc; /* rooted at the target, or NULL for the straight line alone */
    weights weights;
    vec target;
    double heading;   /* from 0 to 2 pi */
    double discount;  /* on the disc's distances */
    double inflation; /* a factor on the length */
    double per_bend;  /* a length for each radian by which the disc's way bends */
} heuristic;

typedef struct {
    double cost;
    bool is_final; /* otherwise it may rise when the disc's search goes on */
} estimate;

heuristic heuristic_for(const search_query *q, rvg_goal target, disc_search *disc);

/* Makes it overestimate a little, as in weighted A*, for a search from source. */
void heuristic_inflate(heuristic *h, vec source);

/* The pose's heading is from 0 to 2 pi. anchor is a vertex of the disc layer near it, or NO_NODE.
 */
rvg_status estimate_from(const heuristic *h, rvg_pose pose, node_id anchor, estimate *found);

#endif
