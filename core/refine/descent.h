/* Lowers a route's cost by moving its poses, in rounds of sequential convex programming: linearise
 * the contacts, solve within a trust region, and take as much of the change as the exact check
 * allows. */
#ifndef CORE_REFINE_DESCENT_H
#define CORE_REFINE_DESCENT_H

#include "core/refine/solver.h"

/* What the last round that held a pose found out about it. Lengths and costs are in radii. */
typedef struct {
    double share; /* how much of its proposed change it took */
    double gain;  /* what a further round promises there */
} pose_state;

/* Scratch memory, which starts zeroed. */
typedef struct {
    constraint_list constraints;
    solver solver;
    ARRAY(pose_state) poses;
    ARRAY(double) splits; /* per step: the fraction at which a new pose would gain most, or 0 */
    bool has_converged;   /* false if the last descent was still gaining when its rounds ran out */
} descent;

/* The cost that a descent lowers. */
double scaled_cost(const subproblem *terms, const route *way);

/* One round over the whole route, and more over those sections that still gain. The route ends up
 * clear of the walls by a margin that grows with the trust, and so may cost more than before. */
rvg_status descend(descent *d, const refinement *task, const subproblem *terms, route *way);

void descent_free(descent *d);

#endif
