/* From a search's manoeuvres to the cheapest route: shortcuts, and then the optimizer. */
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

/* Takes shortcuts in the manoeuvres of a finished search, and moves the cheapest to work->way. */
rvg_status driver_choose(driver *work);

/* Refines work->way and any rivals that the search left, and keeps the cheapest. */
rvg_status driver_refine(driver *work, const objective *aim, curve_ends ends);

size_t driver_bytes(const driver *work);
void driver_free(driver *work);

#endif
