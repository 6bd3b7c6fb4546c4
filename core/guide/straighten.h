/* Takes needless poses and turns out of a holonomic route, wherever its objective allows. */
#ifndef CORE_GUIDE_STRAIGHTEN_H
#define CORE_GUIDE_STRAIGHTEN_H

#include "core/cost/objective.h"
#include "core/motion/path.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    route kept;
    ARRAY(double) costs; /* from the start to each pose */
} straightener;

/* The route is free and legal, and stays so. Writes its objective to *cost. */
rvg_status straighten_route(straightener *work, const objective *aim, route *way, double *cost);

#endif
