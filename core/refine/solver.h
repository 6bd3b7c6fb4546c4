/* Proposes a change to every pose of a route: the cheapest under linear constraints, within a box
 * of trust. An interior-point method, stopped early on purpose, so that its barrier leaves a margin
 * for what the linear constraints miss. */
#ifndef CORE_REFINE_SOLVER_H
#define CORE_REFINE_SOLVER_H

#include "core/refine/constraints.h"

/* A step couples only its two poses, so the system has five diagonals below the main one. */
#define BAND 6

/* One of a pose's x, y and theta, in radii or radians. */
typedef struct {
    double change, step, trust;
    double up_force, down_force; /* of the box */
    double span, dual;           /* of the route's step that leaves this pose */
    double row[BAND];            /* the matrix, from the diagonal leftward */
    bool fixed;
} unknown;

/* Starts zeroed, and may be used again. */
typedef struct {
    ARRAY(unknown) unknowns;
} solver;

typedef struct {
    weights weights; /* per radius and per radian */
    double radius;
    trust_box trust;
    bool any_heading, keep_headings;
} proposal;

/* Leaves each pose's change in the unknowns, and the force on each constraint in it. */
rvg_status solve_changes(solver *s, const proposal *terms, const route *way,
                         constraint_list *constraints);

#endif
