/* A path with a time, a speed and a speed limit at each pose. */
#ifndef CORE_TIMING_WAYPOINTS_H
#define CORE_TIMING_WAYPOINTS_H

#include "core/motion/path.h"
#include "core/motion/problem.h"

/* Adds a pose wherever the speed limit or the acceleration changes, so that each step has one of
 * each. The motion stays the same, and the marks stay on their poses. Writes a waypoint for each
 * pose to *waypoints, which the caller frees. */
rvg_status add_waypoints(const planning_problem *problem, marked_path *way,
                         rvg_waypoint **waypoints);

#endif
