#ifndef CORE_PLAN_DRIVEN_H
#define CORE_PLAN_DRIVEN_H

#include "core/plan/leg.h"

/* As plan_leg, for a differential or a steered robot. */
rvg_status plan_driven(const rvg_graph *graph, rvg_workspace *workspace,
                       const planning_problem *problem, leg ends, rvg_path *path,
                       rvg_timing *timing);

#endif
