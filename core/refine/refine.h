/* Shortens a route in continuous space. Every route on the way passes the exact motion check, and
 * the work is counted in steps, never in time, so equal routes give equal results. */
#ifndef CORE_REFINE_REFINE_H
#define CORE_REFINE_REFINE_H

#include "core/refine/descent.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    route trial, best;
    descent descent;
} refiner;

/* Never raises the cost. The ends stay, but for the goal's heading if that is free. */
rvg_status refine_route(refiner *r, const refinement *task, route *way);

void refiner_free(refiner *r);

#endif
