/* A route over a graph, by ever slower means until one succeeds. */
#ifndef CORE_PLAN_ROUTE_H
#define CORE_PLAN_ROUTE_H

#include "core/plan/workspace.h"

/* Writes it to work->way. The graph has all the scene's obstacles; the query gives only the two
 * ends, which are free, and turn_on_spot. Unless persistent, only the first search is made. */
rvg_status find_route(rvg_workspace *work, const search_query *q, const rvg_query *query,
                      bool persistent);

#endif
