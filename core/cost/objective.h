/* What a search or a refiner minimises, step by step. It is the request's cost, or an estimate of
 * the duration, and a penalty for passing nearer to a wall than is preferred. */
#ifndef CORE_COST_OBJECTIVE_H
#define CORE_COST_OBJECTIVE_H

#include "core/motion/problem.h"
#include "core/motion/step.h"
#include "core/zones/zones.h"

/* Its unit is a length driven forward on open floor; under minimize_time, at full speed. */
typedef struct {
    const planning_problem *problem;
    double reverse; /* per length backward */
    double turn;    /* per radian */
    double cusp;
    double stop;     /* what braking to rest and starting again loses; 0 unless time counts */
    double least;    /* the least that a length counts anywhere: below 1 with a preferred lane */
    double room;     /* the gap that is preferred beyond the robot's own clearance, or 0 */
    unsigned rules;  /* those of the zones' rules that bear on it */
    bool is_uniform; /* it is just a sum of lengths, turns and cusps, the same everywhere */
} objective;

objective objective_of(const planning_problem *problem);

/* A length that touches a wall counts this much more when routes are compared, and a wider gap in
 * proportion less. That is enough to push a route off a corner to the preferred gap, and so little
 * that a roomy way wins over a tight one only at a like cost. */
#define TIGHTNESS_PENALTY 0.7

/* How many times a length counts at a gap from the nearest wall. */
static inline double tightness_factor(const objective *aim, double gap) {
    double lack = gap < aim->room ? 1 - gap / aim->room : 0;
    return 1 + TIGHTNESS_PENALTY * lack;
}

/* How many times a length counts under a speed limit. */
static inline double slowness_factor(const objective *aim, double limit) {
    return greater(1, aim->problem->rules.limits.speed / limit);
}

/* The one-way zone that forbids a planner the step, or NULL. */
const zone *step_forbidden(const objective *aim, const step *motion);

/* Infinite if a one-way zone forbids the step. Walls are not checked. */
double step_objective(const objective *aim, const step *motion);

#endif
