/* What a preferred clearance adds to the optimizer's model.
 *
 * A penalty on small gaps would be a trade: a taut route would never quite keep its distance, and a
 * door's two sides would seldom push equally. So each near miss gets a gap that it can have, and
 * firmly: the preferred one, or the mean of its own and the opposite one. Round each narrow place,
 * and each end of the route, the wanted gap rises gently, which keeps the route smooth. */
#ifndef CORE_OPTIMIZE_CLEARANCE_ROWS_H
#define CORE_OPTIMIZE_CLEARANCE_ROWS_H

#include "core/optimize/near_misses.h"
#include "core/optimize/trajectory.h"

typedef struct {
    near_miss miss;
    uint32_t step;
    double along; /* the route's length up to here */
    double possible, wanted;
} wanted_gap;

/* Scratch memory, which starts zeroed. */
typedef struct {
    ARRAY(wanted_gap) gaps; /* step by step */
    size_t next;
    double trust;
    double lack, lack_before; /* the sum of what is missing, in radii, in this round and the last */
} clearance_rows;

/* Before each round. misses is scratch. */
rvg_status find_wanted_gaps(clearance_rows *rows, const trajectory *track, double trust,
                            near_miss_list *misses);

/* For each step in turn. */
void add_clearance_rows(qp *model, clearance_rows *rows, const trajectory *track, uint32_t index);

/* After a round: whether another at the same trust is likely to widen the gaps. */
bool gaps_are_widening(const clearance_rows *rows);

#endif
