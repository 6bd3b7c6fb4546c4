/* A* between two terminals over a shared graph, with all that it writes in memory of its own.
 *
 * It runs from the goal to the start. The heuristic then depends on the start alone, so the cells
 * of a matrix's row share it, and each is still found by the very search that a single plan runs.
 */
#ifndef CORE_SEARCH_SEARCH_H
#define CORE_SEARCH_SEARCH_H

#include "core/base/heap.h"
#include "core/search/flood.h"
#include "core/search/heuristic.h"

/* A node in one copy of the layers, or a scout (ends.h). */
typedef struct {
    double cost, estimate; /* the estimate is negative until it is needed */
    node_id node;
    node_id anchor;    /* the node's or, if it has none, that of the state which first led to it */
    uint32_t previous; /* a state, or FROM_PORT and one of the source's ports */
    uint32_t exit;     /* the target's cheapest fixed port here, or NO_ID */
    uint16_t copy;
    bool is_queued, is_expanded, has_final_estimate;
} state;

/* Starts zeroed, and may be used again. */
typedef struct {
    const search_query *query;
    terminal *source, *target;
    attach_scratch tools;
    disc_search disc;
    heuristic heuristic;
    /* The copies of a node differ only in a turn, which a target that can spin makes at no extra
     * length. Where that turn costs nothing, or the robot is round, one copy stands for all. */
    bool merges_copies;
    node_id source_anchor;   /* the source's nearest scout */
    double scout_heading;    /* for their estimates */
    unsigned queued_sectors; /* a bit for each whose fans have been queued */
    bool sweeps;             /* see search_completely */

    tile_table tiles;
    id_list state_of; /* per node and copy in the touched tiles; NO_ID if it has none */
    ARRAY(state) states;
    min_heap queue;
    double best;         /* the cost of the cheapest way found */
    uint32_t best_state; /* the last on that way, or NO_ID */
    entry best_exit;
    const wall *hides_target; /* from the last state that tried the straight move, or NULL */
    flood floods[2];
    size_t most_bytes; /* 0 is no limit */
} search;

/* Prepares for searches from one start. With a goal it prepares only as much as that one needs. */
rvg_status search_from(search *s, const search_query *q, const terminal *start,
                       const terminal *goal);

/* Then writes a way to a goal that costs less than limit. If there is none, it leaves *way alone,
 * and gives RVG_NO_PATH if the limit was infinite. */
rvg_status search_to(search *s, terminal *start, terminal *goal, double limit, route *way);

/* For when that has failed. The graph joins a site only to its neighbours, which may leave apart
 * what free space joins. This search sweeps from each node for all that is in view. */
rvg_status search_completely(search *s, const search_query *q, terminal *start, terminal *goal,
                             route *way);

size_t search_bytes(const search *s);
void search_free(search *s);

#endif
