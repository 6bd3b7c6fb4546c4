/* What zones add to the optimizer's model.
 *
 * The route has a knot at each zone's edge, so each step has one factor. To a step, whatever is
 * dearer than itself is a wall, and so is a one-way zone that it goes against. A knot on an edge is
 * pulled in by its dear step and held out by its cheap one; it slides along the edge, which gives
 * Snell's law. Which zones a route passes is thus left to the search. */
#ifndef CORE_OPTIMIZE_ZONE_ROWS_H
#define CORE_OPTIMIZE_ZONE_ROWS_H

#include "core/optimize/near_misses.h"
#include "core/optimize/trajectory.h"

/* misses is scratch. */
rvg_status add_zone_rows(qp *model, const trajectory *track, uint32_t index, double trust,
                         near_miss_list *misses);

/* In radii: how far a knot stays off an edge. It covers the error of a round, since a step that
 * slips over an edge along its whole length changes its cost at once. */
static inline double zone_margin(double trust) {
    return 0.001 + trust * trust / 2;
}

#endif
