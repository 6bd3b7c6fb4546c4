/* Shortest distances from one point in the disc layer, which give the search its heuristic.
 *
 * It is an A* that stops when it has the answer that was asked for, and can be resumed (Silver's
 * reverse resumable A*). Until a vertex's distance is final, it has a lower bound. A final distance
 * is the same however the search was aimed or resumed. */
#ifndef CORE_SEARCH_DISC_SEARCH_H
#define CORE_SEARCH_DISC_SEARCH_H

#include "core/base/queue.h"
#include "core/graph/neighbours.h"
#include "core/search/tile_table.h"

typedef struct {
    vec at;
    double cost;     /* of the shortest way so far that can go on round this vertex */
    double distance; /* from the root, or a lower bound */
    vec gradient;    /* of a final distance: the direction in which the way arrives */
    double checked;  /* the frontier when `distance` was found */
    const edge *edges;
    uint32_t edge_count;
    uint32_t index;    /* of its node */
    uint32_t previous; /* the label before it on the way of `cost`, or NO_ID for the root */
    /* In radians: the bends of that way once it is expanded, and those of a final distance's. */
    float cost_bends, bends;
    bool sees_root, is_expanded, is_final;
} disc_label;

/* Starts zeroed, and may be begun again. */
typedef struct {
    const rvg_graph *graph; /* NULL while it has no distances to give */
    vec root, aim;
    double greed;    /* the weight of the straight line to the aim: 0 makes it Dijkstra's search */
    double frontier; /* no vertex that is still to be expanded has a lower key */
    tile_table tiles;
    ARRAY(disc_label) labels;
    min_queue queue;
    rvg_cancel cancel;
} disc_search;

/* With an aim, it works toward that first. Without, it finds every distance at once. */
rvg_status disc_search_begin(disc_search *d, const rvg_graph *graph, neighbours *visible, vec root,
                             const vec *aim, rvg_cancel cancel);

/* A vertex's label, as up to date as the search so far can make it. It lasts until the next call.
 */
rvg_status disc_search_label(disc_search *d, node_id vertex, const disc_label **label);

/* Goes on until the vertex's distance is final, or its bound has risen by a robot's radius. */
rvg_status disc_search_resume(disc_search *d, node_id vertex);

size_t disc_search_bytes(const disc_search *d);
void disc_search_free(disc_search *d);

#endif
