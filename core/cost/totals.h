/* What a finished path adds up to. */
#ifndef CORE_COST_TOTALS_H
#define CORE_COST_TOTALS_H

#include "core/motion/problem.h"
#include "core/rvg.h"

/* All but the duration, which stays 0; the cost is that of rvg_costs' formula even under
 * minimize_time. *driving is the gear in which the robot comes to the first pose, and becomes that
 * in which it comes to the last, so the totals of a trip's legs add up to the trip's. */
rvg_totals path_totals(const planning_problem *problem, const rvg_pose *poses, size_t count,
                       gear *driving);

#endif
