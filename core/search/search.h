/* A* over a shared graph, with all that it writes in memory of its own. */
#ifndef CORE_SEARCH_SEARCH_H
#define CORE_SEARCH_SEARCH_H

#include "core/search/heuristic.h"

/* Valid only while its stamp is the search's, so nothing is cleared between searches. */
typedef struct {
    double cost, estimate;
    uint32_t previous; /* a state, or FROM_PORT and one of the start's ports */
    uint32_t stamp : 31;
    uint32_t waits : 1; /* to be expanded at this cost */
    uint32_t exit;      /* the goal's cheapest port here, or NO_ID */
    uint32_t detour;    /* the first of its detours, or NO_ID */
} state;

#define FROM_PORT (1u << 31)

/* An edge that exists for one search, because of that query's own obstacles. */
typedef struct {
    edge edge;
    uint32_t next;
} detour;

/* Starts zeroed, and may be used again. */
typedef struct {
    const search_query *query;
    terminal start, goal;
    attach_scratch tools;
    heuristic bound;
    bool uninformed; /* this search estimates nothing, and so is Dijkstra's */

    state *states;
    size_t state_room;
    size_t most_bytes; /* of the states; 0 is no limit */
    uint32_t stamp;
    min_queue queue;
    double best;        /* the cost of the cheapest way found */
    uint32_t best_port; /* the goal's port on it, or NO_ID */

    node_list added; /* numbered after the graph's nodes */
    ARRAY(detour) detours;
    ARRAY(uint8_t) noticed; /* a bit per layer and extra obstacle: its vertices have been added */
    oriented_robot robot;
} search;

/* With the terminals attached, looks for a way that costs less than limit. A run that has used
 * up its steps can be gone on with. */
rvg_status search_begin(search *s, const search_query *q, double limit);
rvg_status search_run(search *s, size_t most_steps);

/* Finds the cost from the start to every state; search_pick then answers for each goal in turn. */
rvg_status search_everywhere(search *s, const search_query *q);
void search_pick(search *s, const terminal *goal, double limit);

/* Writes the best way if it beat the limit. RVG_NO_PATH if it did not, and that was infinite. */
rvg_status search_trace(const search *s, const terminal *goal, route *way);

static inline size_t search_bytes(const search *s) {
    return s->state_room * sizeof *s->states;
}

void search_free(search *s);

/* ---- For the detours round a query's own obstacles ---- */

static inline const node *search_node(const search *s, uint32_t n) {
    const rvg_graph *graph = s->query->graph;
    return n < graph->header->nodes ? &graph->nodes[n] : &s->added.at[n - graph->header->nodes];
}

/* Makes room for the states of the added nodes. It moves them all. */
rvg_status search_make_room(search *s);
rvg_status search_add_edge(search *s, uint32_t from, edge e);
rvg_status search_use_start_port(search *s, uint32_t index);
void search_use_goal_port(search *s, uint32_t index);

#endif
