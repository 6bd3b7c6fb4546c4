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

static inline bool is_holonomic(const planning_problem *problem) {
    return problem->rules.drive.type == RVG_HOLONOMIC;
}

/* For a search of the graph, which knows no drive and no zones. The goal is left to the caller. */
static inline rvg_query query_from(const planning_problem *problem, rvg_pose start) {
    return (rvg_query){.start = start,
                       .alpha = problem->costs.alpha,
                       .beta = problem->costs.beta,
                       .refine = problem->refine,
                       .turn_on_spot = problem->turn_on_spot,
                       .extra = problem->scene.extra,
                       .cancel = problem->cancel};
}

#endif
