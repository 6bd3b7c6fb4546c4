/* The checks of a path beyond its walls. */
#ifndef CORE_TRIP_VALIDATE_H
#define CORE_TRIP_VALIDATE_H

#include "core/motion/problem.h"

/* Writes the number of the first blocked or one-way zone that the path breaks, or -1. */
rvg_status first_zone_broken(const planning_problem *problem, const rvg_path *path,
                             ptrdiff_t *number);

#endif
