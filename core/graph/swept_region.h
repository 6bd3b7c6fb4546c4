/* Recording where a search for neighbours looked, and asking whether a change lies there.
 *
 * Within NEAR_CELLS of the node every direction counts. Further out, only those do in which the
 * sweep had not met a wall by then; and past FAR_CELLS, where few are left, only those few. A set
 * of directions has a bit for each of the BINS_PER_SECTOR into which a sector's slopes are cut. */
#ifndef CORE_GRAPH_SWEPT_REGION_H
#define CORE_GRAPH_SWEPT_REGION_H

#include "core/graph/tile.h"

#define NEAR_CELLS 2
#define FAR_CELLS 9
#define BINS_PER_SECTOR 12
#define REACH_UNIT 0.25      /* cells */
#define UNBOUNDED UINT16_MAX /* a reach */

static inline uint64_t direction_bins(span slopes, sector s) {
    if (slopes.low > 1 || slopes.high < -1) return 0;
    int first = (int)clamp((slopes.low + 1) * BINS_PER_SECTOR / 2, 0, BINS_PER_SECTOR - 1);
    int last = (int)clamp((slopes.high + 1) * BINS_PER_SECTOR / 2, 0, BINS_PER_SECTOR - 1);
    return (uint64_t)((2u << last) - (1u << first)) << s * BINS_PER_SECTOR;
}

static inline void extend_reach(swept_region *swept, const wall_index *index, double length) {
    unsigned reach = (unsigned)clamp(length * index->per_cell / REACH_UNIT + 1, 0, UNBOUNDED);
    if (reach > swept->reach) swept->reach = reach;
}

static inline double reach_length(const wall_index *index, unsigned reach) {
    return reach == UNBOUNDED ? INFINITY : reach * REACH_UNIT * index->cell;
}

/* Whether the region swept from a point may meet an area. */
static inline bool swept_region_meets(swept_region swept, const wall_index *index, vec from,
                                      box area) {
    box seen = {minus(area.low, from), minus(area.high, from)};
    double away = greater(greater(seen.low.x, -seen.high.x), greater(seen.low.y, -seen.high.y));
    if (away > reach_length(index, swept.reach)) return false;
    if (away <= NEAR_CELLS * index->cell) return true;
    uint64_t directions = away > FAR_CELLS * index->cell ? swept.past_far : swept.past_near;
    for (sector s = EAST; s < SECTOR_COUNT; s++) {
        box local = box_of(in_sector(seen.low, s), in_sector(seen.high, s));
        double near = greater(local.low.x, away), far = local.high.x;
        if (far < near) continue;
        span slopes = {lesser(local.low.y / near, local.low.y / far),
                       greater(local.high.y / near, local.high.y / far)};
        if (directions & direction_bins(slopes, s)) return true;
    }
    return false;
}

#endif
