/* Ways from start to goal that pass no node of the graph. */
#ifndef CORE_SEARCH_DIRECT_H
#define CORE_SEARCH_DIRECT_H

#include "core/search/terminal.h"

/* Writes a straight way that turns no more than it must, which nothing can beat, or else leaves
 * *way empty. With at_once, it may turn as it moves. */
rvg_status route_straight(route *way, const rvg_scene *scene, rvg_pose start, rvg_goal goal,
                          bool at_once);

/* Writes the cheapest way with one straight move between two waypoints, and its cost; or infinity.
 */
rvg_status route_direct(route *way, double *cost, const search_query *q, const terminal *start,
                        const terminal *goal);

#endif
