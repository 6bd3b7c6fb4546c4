/* A query's own obstacles. They get vertices, sites and aisle layers as the map's do, in an overlay
 * for this query alone, so the path is as good as if they were in the map. */
#ifndef CORE_PLAN_OBSTACLES_H
#define CORE_PLAN_OBSTACLES_H

#include "core/plan/workspace.h"

/* As find_route, for a graph without the scene's extra obstacles. Only those that get in the way of
 * a route are built in. */
rvg_status find_route_round_obstacles(rvg_workspace *work, const search_query *q,
                                      const rvg_query *query);

/* q's graph with some obstacles built in, within the workspace's limit. The caller releases *graph.
 */
rvg_status build_in_obstacles(rvg_workspace *work, const search_query *q, const rvg_map *obstacles,
                              rvg_graph **graph);

#endif
