/* Many goals from one start. */
#ifndef CORE_PLAN_MANY_H
#define CORE_PLAN_MANY_H

#include "core/rvg.h"

/* As rvg_plan_many. Unless paths is NULL it also gets a path for each goal, which is empty where
 * there is none. The caller frees them, even on failure. */
rvg_status plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                     const rvg_goal *goals, size_t count, rvg_outcome *outcomes, rvg_path *paths);

#endif
