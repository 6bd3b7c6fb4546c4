/* Proposes a change to every pose of a route: the cheapest under linear constraints, within a trust
 * region. A primal-dual interior-point method, stopped early on purpose: its barrier then keeps the
 * route a little off the walls, which absorbs the error of the linear constraints. */
#ifndef CORE_REFINE_SOLVER_H
#define CORE_REFINE_SOLVER_H

#include "core/refine/constraints.h"

/* A step couples only its two poses, so the system has five diagonals below the main one. */
#define BAND 6

/* One of a pose's x, y and theta, in radii or radians. */
typedef struct {
    double change;                             /* the solution so far */
    double step;                               /* Newton's; before the solve, the right-hand side */
    double lower_multiplier, upper_multiplier; /* of the trust region's bounds */
    double span, dual; /* the difference to the next pose, and its norm's dual variable */
    double row[BAND];  /* the matrix, from the diagonal leftward */
    bool fixed;
} unknown;

/* Starts zeroed, and may be used again. */
typedef struct {
    ARRAY(unknown) unknowns;
} solver;

typedef struct {
    weights weights; /* per radius and per radian */
    double radius;
    double trust; /* the bound on the size of each change */
    bool any_heading, keep_headings;
} subproblem;

/* Leaves each pose's change in the unknowns, and each constraint's slack and multiplier in it. */
rvg_status solve_changes(solver *s, const subproblem *terms, const route *way,
                         constraint_list *constraints);

#endif
