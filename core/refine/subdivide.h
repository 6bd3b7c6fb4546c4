/* Adds poses to a route without changing its motion. */
#ifndef CORE_REFINE_SUBDIVIDE_H
#define CORE_REFINE_SUBDIVIDE_H

#include "core/refine/constraints.h"

/* Under every rule, a step that turns far is split too. */
typedef enum {
    SPLIT_TURNS,
    SPLIT_IN_HALF,
    SPLIT_NEAR_ENDS, /* of long steps: a route bends and turns near the poses that it has */
    SPLIT_AT_CONTACT /* at the constraint within a step that a new pose would relieve most */
} split_rule;

typedef struct {
    split_rule rule;
    const constraint_list *solved; /* for this route, in the order of its steps */
    double max_slack;              /* in radii; a constraint with more is not in contact */
} splitting;

rvg_status subdivide_route(const refinement *task, route *way, route *scratch,
                           const splitting *how);

#endif
