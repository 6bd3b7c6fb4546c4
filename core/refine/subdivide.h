/* Adds poses to a route without changing its motion. */
#ifndef CORE_REFINE_SUBDIVIDE_H
#define CORE_REFINE_SUBDIVIDE_H

#include "core/refine/refinement.h"

/* Under every rule, a step that turns far is split too. */
typedef enum {
    SPLIT_TURNS,
    SPLIT_IN_HALF, /* each step that is longer than the robot's radius */
    SPLIT_AT_CONTACT
} split_rule;

/* contacts serves SPLIT_AT_CONTACT alone: for each step, the fraction at which to split it, or 0.
 */
rvg_status subdivide_route(const refinement *task, route *way, route *scratch, split_rule rule,
                           const double *contacts);

#endif
