/* Which zone is why a leg has no path. */
#ifndef CORE_TRIP_BLAME_H
#define CORE_TRIP_BLAME_H

#include "core/trip/arrivals.h"

/* Writes the zone's number, or -1 if the leg has no path without the zones either. A blocked zone
 * that is in_map cannot be left out, and so is never named. */
rvg_status blame_zone(const leg_context *context, size_t leg_index, size_t goal, ptrdiff_t *number);

#endif
