/* How a search leaves its source and reaches its target.
 *
 * A sweep costs as much as dozens of expansions, so few are made. The vertices of the disc layer
 * that the source sees are queued as scouts. When a scout's turn comes, the fans in its direction
 * are queued, one for each heading; and when a fan's turn comes, it is swept for ports. The target
 * needs no sweep: a state that may see it tries the straight move. */
#ifndef CORE_SEARCH_ENDS_H
#define CORE_SEARCH_ENDS_H

#include "core/search/search.h"

/* Queues what the source offers, and marks the states at the target's fixed ports. */
rvg_status open_ends(search *s);

rvg_status expand_scout(search *s, const state *scout);
rvg_status expand_fan(search *s, uint32_t fan);

/* Makes the state's way to the target the best, if it has one that is cheaper. */
void try_exits(search *s, uint32_t number);

/* Writes the best way, from whichever end is the start. */
rvg_status trace_best_way(const search *s, const terminal *start, route *way);

#endif
