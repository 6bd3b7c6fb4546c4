/* The geometry of a graph's layers, which is cheap to make and so is never stored.
 *
 * A robot that a half or a quarter turn leaves as it was has the same layers twice or four times
 * over. Only one copy is kept; a search tells the copies apart. */
#ifndef CORE_GRAPH_LAYER_STACK_H
#define CORE_GRAPH_LAYER_STACK_H

#include "core/geometry/map.h"
#include "core/geometry/robot.h"
#include "core/graph/node.h"

typedef struct {
    rvg_map *map;
    rvg_robot *robot;
    int resolution, copies, layers; /* resolution = copies * layers */
    double step;                    /* between even layers */
    wall_index index;               /* with cells that suit the robot */
    /* Nodes touch the footprint grown by `touching`. It is blocked as grown by `blocking`, which
     * is smaller by slack, so that rounding closes no edge along a wall. */
    growth touching, blocking;
    double slack;
    tip_list tips;
    solid *solids; /* blocking, for each layer */
} layer_stack;

/* Retains map and robot. Free *s even on failure. */
rvg_status stack_make(layer_stack *s, rvg_map *map, rvg_robot *robot, int resolution);
void stack_free(layer_stack *s);

/* The robot at one heading. Starts zeroed, and may be made again. */
typedef struct {
    const layer_stack *stack;
    const rvg_map *extra; /* or NULL */
    double theta;
    solid body;
    tip_list tips; /* turned as the solid is */
    vec inner;
} oriented_robot;

rvg_status orient_robot(oriented_robot *pose, const layer_stack *s, const rvg_map *extra,
                        double theta);
void oriented_robot_free(oriented_robot *pose);

/* Append the free vertices of one corner, and those that lie in one cell. */
rvg_status vertices_of_corner(const oriented_robot *pose, const corner *c, node_list *vertices);
rvg_status vertices_in_cell(const oriented_robot *pose, uint32_t cell, node_list *vertices);

#endif
