/* A path's totals with its duration, and which of two is cheaper. */
#ifndef CORE_TRIP_MEASURE_H
#define CORE_TRIP_MEASURE_H

#include "core/motion/problem.h"

/* As path_totals, for a path that takes this long. */
rvg_totals timed_totals(const planning_problem *problem, const rvg_pose *poses, size_t count,
                        gear *driving, double duration);

/* The same, timed from rest to rest. */
rvg_status measure_path(const planning_problem *problem, const rvg_pose *poses, size_t count,
                        gear *driving, rvg_totals *totals);

rvg_totals add_totals(rvg_totals a, rvg_totals b);

/* With one weight at 0, the other quantity breaks ties. */
bool is_cheaper(const rvg_costs *costs, const rvg_totals *a, const rvg_totals *b);

/* No path between two points that are this far apart costs less. */
double least_cost(const planning_problem *problem, double length);

#endif
