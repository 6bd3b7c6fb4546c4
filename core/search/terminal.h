/* A start or a goal, and its ways into a graph that it may not write to. Each is told from the
 * terminal outward: moves at its exact heading to a waypoint, a turn there, and a move to a node.
 */
#ifndef CORE_SEARCH_TERMINAL_H
#define CORE_SEARCH_TERMINAL_H

#include "core/base/queue.h"
#include "core/cost/cost.h"
#include "core/graph/graph.h"
#include "core/graph/neighbours.h"
#include "core/motion/path.h"

/* What one query's steps share. Neither weight is 0: a slight one breaks ties in its place. */
typedef struct {
    const rvg_graph *graph;
    rvg_scene scene;
    weights weights;
    rvg_cancel cancel;
} search_query;

/* The first is the terminal itself. */
typedef struct {
    vec at;
    uint32_t previous;
    double length;
} waypoint;

typedef struct {
    uint32_t waypoint; /* NO_ID if the layer is out of reach */
    double turn;
} entry;

/* A state is a node in one copy of the layers: node * copies + copy. */
typedef struct {
    uint32_t node, copy;
    entry entry;
    double length;
} port;

/* Starts zeroed, and may be attached again. */
typedef struct {
    rvg_goal place;
    ARRAY(waypoint) waypoints;
    ARRAY(entry) entries; /* per even layer, round the full circle */
    ARRAY(port) ports;
} terminal;

/* Scratch memory, which starts zeroed. */
typedef struct {
    neighbours visible;
    local_layer local;
    solid bare;
    min_queue queue;
    ARRAY(double) best; /* per bend of the dock */
    id_list vertex_of;  /* per waypoint */
} attach_scratch;

/* Only a thorough attachment finds every way in. */
rvg_status terminal_attach(terminal *t, const search_query *q, attach_scratch *tools,
                           rvg_goal place, bool thorough);

/* For a terminal that cannot turn to the layers on both sides of its heading: searches a layer at
 * that very heading for sites. Unless thorough, it does not go on past the first that it finds. */
rvg_status attach_by_local_search(terminal *t, const search_query *q, attach_scratch *tools,
                                  bool thorough);

/* The first begins a route with the poses from the start to its waypoint and turn. The second ends
 * it with those from the goal's waypoint on. */
rvg_status route_leave(route *way, const terminal *start, entry by);
rvg_status route_arrive(route *way, const terminal *goal, entry by);

static inline rvg_goal fixed_heading(rvg_pose pose) {
    return (rvg_goal){pose_at(position(pose), wrap_angle(pose.theta)), false};
}

static inline double port_cost(const port *p, weights w) {
    return cost_of(w, (rvg_travel){p->length, fabs(p->entry.turn)});
}

void terminal_free(terminal *t);
void attach_scratch_free(attach_scratch *tools);

#endif
