/* Where a step comes near to a wall.
 *
 * Two polygons in motion are nearest where a vertex of the robot faces a wall, one of its sides
 * faces a corner, or a vertex passes a corner; and in time, at a pose or where that distance stops
 * falling. A shallow overlap counts too, with a negative gap, so that it can be undone. */
#ifndef CORE_OPTIMIZE_NEAR_MISSES_H
#define CORE_OPTIMIZE_NEAR_MISSES_H

#include "core/geometry/scene.h"
#include "core/motion/step.h"

typedef struct {
    double t;
    double gap; /* beyond the clearance */
    vec normal; /* on the floor, toward more room */
    vec arm;    /* on the floor, from the robot's origin to the point of contact */
} near_miss;

typedef ARRAY(near_miss) near_miss_list;

/* The slack to ask for at the least, however small the changes that may follow. */
#define LEAST_SLACK 0.05

typedef struct {
    span gaps;     /* those of interest */
    double slack;  /* how far, as a sine, two features may be from facing each other */
    bool is_first; /* the step leaves an end of the route, which may touch a wall */
    bool is_last;  /* it reaches one; otherwise its last pose is left to the next step */
} near_miss_query;

/* Replaces *found. The step turns by at most a quarter. */
rvg_status find_near_misses(const rvg_scene *scene, const step *motion, near_miss_query wanted,
                            near_miss_list *found);

#endif
