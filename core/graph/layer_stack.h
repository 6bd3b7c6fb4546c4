/* The geometry of a graph's layers, which is cheap to make and so is never stored.
 *
 * A robot that looks the same after a part of a turn has the same layers several times over. Only
 * one copy is stored, and a search tells the copies apart. A round robot has a single layer.
 *
 * The disc layer is not for the robot, but for a polygon inside the largest disc that it holds. Its
 * shortest paths bound the robot's from below. */
#ifndef CORE_GRAPH_LAYER_STACK_H
#define CORE_GRAPH_LAYER_STACK_H

#include "core/geometry/scene.h"
#include "core/graph/node.h"

/* The robot at one heading. Starts zeroed, and may be made again. */
typedef struct {
    double theta;
    solid body;    /* blocking */
    tip_list tips; /* touching, and turned as the solid is */
    vec inner;     /* a point inside it, from its origin */
} oriented_robot;

typedef struct {
    rvg_map *map;
    rvg_robot *robot;
    const rvg_map *extra; /* a query's obstacles, which are among the walls here; or NULL */
    int resolution;       /* as asked for */
    int headings;         /* copies * layers: the resolution, or fewer for a round robot */
    int copies, layers;
    double step;       /* radians between even layers */
    wall_index index;  /* with cells that suit the robot, and fine curves simplified */
    wall_index added;  /* of those, the query's obstacles alone */
    double thickening; /* the most that this has moved a wall */
    /* Nodes touch the footprint grown by `touching`. It is blocked as grown by `blocking`, which
     * is smaller by slack, so that rounding closes no edge along a wall. */
    growth touching, blocking;
    double slack;
    tip_list tips;
    oriented_robot *poses; /* for each even layer, and then the disc layer */
    vec disc_centre;       /* in the robot's frame: its origin, if that is well inside it */
} layer_stack;

/* Both retain the map and the robot. The second adds obstacles, which must outlive it, to those of
 * a stack that has none. Free *s even on failure. */
rvg_status stack_make(layer_stack *s, rvg_map *map, rvg_robot *robot, int resolution,
                      rvg_cancel cancel);
rvg_status stack_extend(layer_stack *s, const layer_stack *base, const rvg_map *extra,
                        rvg_cancel cancel);
size_t stack_bytes(const layer_stack *s);
void stack_free(layer_stack *s);

static inline int disc_layer(const layer_stack *s) {
    return s->layers;
}
static inline const solid *layer_solid(const layer_stack *s, int layer) {
    return &s->poses[layer].body;
}
static inline bool stack_is_open(const layer_stack *s, vec p) {
    return scene_locate(&(rvg_scene){s->map, s->extra, s->robot}, p) == IN_THE_OPEN;
}

/* Where the disc's centre is when the robot is at a pose. */
static inline vec disc_position(const layer_stack *s, vec at, double theta) {
    bool is_at_origin = s->disc_centre.x == 0 && s->disc_centre.y == 0;
    return is_at_origin ? at : plus(at, rotate(s->disc_centre, rotation(theta)));
}

rvg_status orient_robot(oriented_robot *pose, const layer_stack *s, double theta);
size_t oriented_robot_bytes(const oriented_robot *pose);
void oriented_robot_free(oriented_robot *pose);

/* Appends the free vertices that lie in some cells, at the corners of one of the two indices. */
rvg_status vertices_in_cells(const layer_stack *s, const wall_index *corners,
                             const oriented_robot *pose, cell_block cells, node_list *vertices);

#endif
