/* Turns the legs that a search has found into the answer. */
#ifndef CORE_TRIP_TRAJECTORY_H
#define CORE_TRIP_TRAJECTORY_H

#include "core/trip/stages.h"

/* A whole trip's path, whose marks are the ends of its legs. Starts zeroed. */
typedef struct {
    marked_path way;
    rvg_totals totals;
} trip_path;

/* Takes the path of a search that has found one, improves it as a whole, checks it against the
 * zones and measures it. Free found->way even on failure. */
rvg_status trip_path_of(const stage_search *search, trip_path *found, rvg_timing *timing);

/* Cuts the path to max_step, times it and measures its legs. With anytime that cannot be cancelled,
 * since such a trip answers when its time is up. Takes over found->way.path on success. */
rvg_status make_trajectory(const trip_request *request, size_t goal, trip_path *found,
                           rvg_trajectory *trajectory);

#endif
