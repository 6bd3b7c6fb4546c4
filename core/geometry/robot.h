/* A footprint and its clearance, prepared for collision checks. */
#ifndef CORE_GEOMETRY_ROBOT_H
#define CORE_GEOMETRY_ROBOT_H

#include <stdatomic.h>

#include "core/geometry/solid.h"

/* The deepest overlap that counts as touching, as a share of the robot's radius. */
#define TOUCH_DEPTH 4e-7

struct rvg_robot {
    atomic_size_t references;
    footprint shape;
    double clearance;
    double radius; /* about the origin, clearance included */
    /* How deep a side may overlap. A sharp tip then goes many times as deep, so this is as much
     * less than TOUCH_DEPTH of the radius as keeps the sharpest within that. */
    double touch;
    int symmetry; /* the order of its rotational symmetry about the origin */

    /* What must not meet a wall: all points within padding of core, which is in the robot's own
     * frame. That is the footprint and its clearance, less the depth of a touch. */
    solid core;
    growth core_growth;
    tip_list core_outline; /* every vertex, convex or not */
    double padding;

    vec inner; /* the centre of a large disc inside the footprint */
    double inner_radius;
    vec_list hull; /* convex, of the footprint */
};

/* The footprint's clearance and a margin, with arcs fine enough for a resolution. */
growth robot_growth(const rvg_robot *robot, double margin, int resolution);

/* How far p is inside the footprint; negative outside. */
double robot_depth(const rvg_robot *robot, vec p);

#endif
