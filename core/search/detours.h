/* A query's own obstacles, met without a rebuild.
 *
 * Each step is checked against them as the search takes it. A blocked step waits in the queue as an
 * event; if the search gets that far, the obstacle's vertices in that layer join the graph. An
 * obstacle that is never in the way of a promising step costs nothing more. */
#ifndef CORE_SEARCH_DETOURS_H
#define CORE_SEARCH_DETOURS_H

#include "core/search/search.h"

#define OBSTACLE_EVENT (1u << 31)

rvg_status detours_begin(search *s);

typedef struct {
    rvg_pose from, to;
    int layer; /* of its end */
    bool at_terminal;
} graph_step;

/* promise is a lower bound on a whole way that takes the step. */
rvg_status check_extra(search *s, const graph_step *taken, double promise, bool *clear);

rvg_status notice_obstacle(search *s, uint32_t event);

/* For a search that has failed: adds the sites that the obstacles make, so that it can go on. */
rvg_status add_extra_sites(search *s);

#endif
