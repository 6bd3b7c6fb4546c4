/* The poses that may stand for a start, a via or a goal, best first. */
#ifndef CORE_TRIP_STOP_H
#define CORE_TRIP_STOP_H

#include "core/motion/problem.h"
#include "core/motion/step.h"

typedef struct {
    rvg_stop asked;
    rvg_stop_role role;
    rvg_status status; /* RVG_OK, RVG_IN_COLLISION or RVG_OUTSIDE_BOUNDARY */
    rvg_goal first;    /* the best pose, if there is one */
} trip_stop;

/* Fails only when it is cancelled or out of memory. */
rvg_status stop_init(trip_stop *stop, const planning_problem *problem, rvg_stop_role role,
                     rvg_stop asked);

/* The effort after which a stop is given up: four searches, or sixteen poses proved closed off. */
#define MAX_EFFORT 16

/* Goes through a stop's poses, while no path is found to or from them. Starts zeroed. */
typedef struct {
    const trip_stop *stop;
    rvg_goal present;
    ARRAY(rvg_pose) failed; /* those that were tried, and others that can be reached from them */
    int round;              /* of the search for poses, in which the last was found */
    int effort;             /* spent on those that failed */
} stop_poses;

void stop_poses_begin(stop_poses *poses, const trip_stop *stop);

/* After a search for `present` has ended with this verdict. *found is false if no pose is left. */
rvg_status stop_poses_next(stop_poses *poses, const planning_problem *problem, rvg_status verdict,
                           bool *found);

rvg_correction stop_correction(const trip_stop *stop, rvg_pose taken);

#endif
