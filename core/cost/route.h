/* The objective of a whole route. */
#ifndef CORE_COST_ROUTE_H
#define CORE_COST_ROUTE_H

#include "core/cost/objective.h"
#include "core/motion/path.h"

/* With its cusps, and those at its ends if the robot is in another gear before or after it. */
double route_objective(const objective *aim, const route *way, gear before, gear after);

#endif
