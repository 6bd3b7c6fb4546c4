/* What the parts of the refiner are asked to do. */
#ifndef CORE_REFINE_REFINEMENT_H
#define CORE_REFINE_REFINEMENT_H

#include "core/collision/motion.h"
#include "core/cost/cost.h"
#include "core/motion/path.h"

typedef struct {
    const rvg_scene *scene;
    weights weights;
    bool any_heading;  /* at the goal */
    bool turn_on_spot; /* no step may both move and turn */
    rvg_cancel cancel;
} refinement;

#endif
