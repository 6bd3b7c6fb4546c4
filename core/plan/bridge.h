/* Gets a search that follows the guide through a place that is too tight for its moves. */
#ifndef CORE_PLAN_BRIDGE_H
#define CORE_PLAN_BRIDGE_H

#include "core/guide/follow.h"
#include "core/plan/leg.h"

/* A holonomic leg as if there were no zones but blocked ones, and no preferred clearance. */
rvg_status plan_without_rules(const rvg_graph *graph, rvg_workspace *workspace,
                              const objective *aim, leg ends, bool refine, rvg_path *path);

/* Plans on the graph from about where the search is stuck to a place further down the guide's way,
 * and gives it that path as follow_add_path does. Each further attempt spans twice as much. */
rvg_status add_bridge(const rvg_graph *graph, rvg_workspace *workspace, follower *search,
                      int attempt, bool commits);

#endif
