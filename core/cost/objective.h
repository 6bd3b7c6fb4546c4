/* What a search or a refiner minimises, step by step. It is the request's cost, or an estimate of
 * the duration, and a penalty for passing nearer to a wall than is preferred. */
#ifndef CORE_COST_OBJECTIVE_H
#define CORE_COST_OBJECTIVE_H

#include "core/motion/problem.h"
#include "core/motion/step.h"

/* Its unit is a length driven forward on open floor. */
typedef struct {
    const planning_problem *problem;
    double reverse; /* per length backward */
    double turn;    /* per radian */
    double cusp;
    double least;    /* the least that a length counts anywhere: below 1 with a preferred lane */
    bool is_uniform; /* no zone or preferred clearance makes one place dearer than another */
} objective;

objective objective_of(const planning_problem *problem);

/* Infinite if a one-way zone forbids the step. Walls are not checked. */
double step_objective(const objective *aim, const step *motion);

#endif
