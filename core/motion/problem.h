/* All that a query says but where to go: the walls, the robot's rules and what motion costs. */
#ifndef CORE_MOTION_PROBLEM_H
#define CORE_MOTION_PROBLEM_H

#include "core/motion/step.h"

typedef struct {
    rvg_scene scene;
    rvg_rules rules;
    rvg_costs costs;
    bool refine;
    bool turn_on_spot; /* no step both moves and turns; never for a steered robot */
    rvg_cancel cancel;
} planning_problem;

#endif
