/* The check of a finished path against the zones. */
#ifndef CORE_ZONES_CHECK_H
#define CORE_ZONES_CHECK_H

#include "core/motion/problem.h"

/* Writes the number of the first blocked or one-way zone that the path breaks, or -1. */
rvg_status first_zone_broken(const planning_problem *problem, const rvg_path *path,
                             ptrdiff_t *number);

#endif
