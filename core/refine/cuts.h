/* Adds poses to a route without changing its motion. */
#ifndef CORE_REFINE_CUTS_H
#define CORE_REFINE_CUTS_H

#include "core/refine/constraints.h"

/* Under every rule, a step that turns far is cut too. */
typedef enum {
    ONLY_TURNS,
    IN_HALF,
    NEAR_THE_ENDS, /* of long steps: a route bends and turns near the poses that it has */
    AT_PRESSURE    /* where the solver pressed hardest on the middle of a step */
} cut_rule;

typedef struct {
    cut_rule rule;
    const constraint_list *solved; /* for this route, in the order of its steps */
    double most_slack;             /* of one that presses */
} cutting;

rvg_status cut_steps(const refinement *task, route *way, route *scratch, const cutting *how);

#endif
