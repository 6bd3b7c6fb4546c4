/* Routes for differential and steered robots: the direct curve, or else a search, and then
 * shortcuts and the optimizer. */
#ifndef CORE_DRIVE_DRIVER_H
#define CORE_DRIVE_DRIVER_H

#include "core/drive/hybrid.h"
#include "core/drive/splice.h"
#include "core/optimize/optimize.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    hybrid_search search;
    splicer splicer;
    optimizer optimizer;
    route way; /* the result */
} driver;

/* Leaves a drivable route in work->way. *is_best says that no refining can better it. Fails as
 * hybrid_run does. */
rvg_status drive_search(driver *work, const objective *aim, curve_ends ends, double limit,
                        bool *is_best);

/* Refines work->way and the rivals that the search left, and keeps the cheapest. */
rvg_status drive_refine(driver *work, const objective *aim, curve_ends ends);

size_t driver_bytes(const driver *work);
void driver_free(driver *work);

#endif
