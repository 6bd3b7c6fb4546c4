/* Lays a path out as the nodes and edges of an order.
 *
 * A step that moves becomes an edge, or part of a straight one. An order gives headings and no
 * direction of turn, so on a node the robot turns the short way: from its arrival to the node's
 * theta, and from there to the next edge. The first node has the start's heading and the last the
 * goal's, which leaves each of them one turn. Where those turns cannot say what the path does,
 * another node follows at the same place, over an edge of no length. */
#ifndef RVGD_VDA5050_NODES_H
#define RVGD_VDA5050_NODES_H

#include "core/rvg.h"

/* Radians. A step that turns by less is straight. */
#define SAME_HEADING 1e-9

/* A node, and the edge that leaves it unless it is the last. */
typedef struct {
    size_t pose; /* the last of the path's poses at this place */
    size_t end;  /* the pose at which the edge ends: the same one if it has no length */
    double theta;
    double edge_heading; /* as the robot enters the edge */
} order_node;

typedef struct {
    order_node *items;
    size_t count;
} node_list;

/* edges_hold_heading says that even an edge of no length gives a heading, as a GLOBAL one does. The
 * caller frees nodes->items. False without memory. */
bool nodes_lay_out(const rvg_trip *trip, const rvg_trajectory *trajectory, bool edges_hold_heading,
                   node_list *nodes);

#endif
