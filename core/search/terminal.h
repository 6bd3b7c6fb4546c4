/* A start or a goal, and its ways into a graph, which it may not write to. Each way, from the
 * terminal outward, is: moves at its exact heading to a waypoint, a turn there to an even layer,
 * and one move in that layer to a node. */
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
    bool turns_are_free; /* beta only breaks ties */
    rvg_cancel cancel;
} search_query;

/* They form a tree, whose root is the terminal itself. */
typedef struct {
    vec at;
    uint32_t previous;
    double length;
} waypoint;

/* Where, and by how much, the robot turns to get into a layer. */
typedef struct {
    uint32_t waypoint; /* NO_ID if the layer is out of reach */
    double turn;
} entry;

/* One way in: the node that it reaches, in one copy of the layers, and its whole length. */
typedef struct {
    node_id node;
    uint32_t copy;
    entry entry;
    double length;
} port;

typedef struct {
    uint32_t first, end;
} port_range;

/* Starts zeroed, and may be attached again. A fan is what it sees in one sector of one layer. */
typedef struct {
    rvg_goal place;
    bool spins; /* it can turn to every layer where it is */
    ARRAY(waypoint) waypoints;
    ARRAY(entry) entries; /* per even layer, round the full circle */
    ARRAY(port) ports;
    uint32_t fixed_ports;   /* found by attaching; those of fans follow, as they are swept */
    ARRAY(port_range) fans; /* per stored layer and sector; `first` is NO_ID until it is swept */
    bool has_scouts;
    neighbour_list scouts;
} terminal;

/* Scratch memory, which starts zeroed. */
typedef struct {
    neighbours visible;
    local_layer local;
    solid bare;
    min_queue queue;
    ARRAY(double) best; /* per vertex of the local layer: the shortest way to it */
    id_list vertex_of;  /* per waypoint */
} attach_scratch;

/* A thorough one sweeps every layer, and all its ports are fixed. Any other has fans in only some
 * of the layers, and may miss a way in. */
rvg_status terminal_attach(terminal *t, const search_query *q, attach_scratch *tools,
                           rvg_goal place, bool thorough);

bool terminal_has_fan(const terminal *t, const layer_stack *s, int heading);

/* These three make their sweeps only once. The first gives a fan's ports, for all copies. */
rvg_status terminal_sweep(terminal *t, const search_query *q, attach_scratch *tools, int layer,
                          sector toward, port_range *found);
rvg_status terminal_sweep_all(terminal *t, const search_query *q, attach_scratch *tools);
rvg_status terminal_find_scouts(terminal *t, const search_query *q, attach_scratch *tools);

/* For a terminal that cannot turn to the layers on both sides of its heading: searches a layer at
 * that very heading for sites. Unless thorough, it does not go on past the first that it finds. */
rvg_status attach_by_local_search(terminal *t, const search_query *q, attach_scratch *tools,
                                  bool thorough);

/* The first puts the poses from the start to its waypoint and turn in front of a route. The second
 * appends those from the goal's waypoint on. */
rvg_status route_leave(route *way, const terminal *start, entry by);
rvg_status route_arrive(route *way, const terminal *goal, entry by);

static inline rvg_goal fixed_heading(rvg_pose pose) {
    return (rvg_goal){pose_at(position(pose), wrap_angle(pose.theta)), false};
}

static inline double port_cost(const port *p, weights w) {
    return cost_of(w, (rvg_travel){p->length, fabs(p->entry.turn)});
}

size_t terminal_bytes(const terminal *t);
size_t attach_scratch_bytes(const attach_scratch *tools);
void terminal_free(terminal *t);
void attach_scratch_free(attach_scratch *tools);

#endif
