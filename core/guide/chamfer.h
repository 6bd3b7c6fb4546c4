/* Cuts the sharp corners of a holonomic route that keeps a preferred clearance. The optimizer
 * cannot, since it sees each step alone. */
#ifndef CORE_GUIDE_CHAMFER_H
#define CORE_GUIDE_CHAMFER_H

#include "core/cost/objective.h"
#include "core/motion/path.h"

/* The route stays free and legal, gets no dearer, and keeps nearly all of its gaps. */
rvg_status chamfer_corners(const objective *aim, route *way, route *scratch);

#endif
