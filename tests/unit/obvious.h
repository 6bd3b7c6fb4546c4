/* Slow, plain answers to compare the core's with. */
#ifndef TESTS_UNIT_OBVIOUS_H
#define TESTS_UNIT_OBVIOUS_H

#include "tests/unit/worlds.h"

/* The distance from the footprint to everything else; 0 where they overlap. */
double obvious_room(const world *w, rvg_pose pose);

/* The shortest move at the start's heading, or infinity, in a graph with nothing left out: each
 * vertex of the map with each of the robot, and every straight move between two of those. */
double obvious_length(const world *w, rvg_pose start, vec goal);

#endif
