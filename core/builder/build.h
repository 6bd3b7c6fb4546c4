#ifndef CORE_BUILDER_BUILD_H
#define CORE_BUILDER_BUILD_H

#include "core/graph/graph.h"

/* base's map with a query's obstacles, which must outlive the graph. It is updated from `previous`,
 * which is base, or such a graph with some of these obstacles. The caller releases *graph. */
rvg_status graph_with_obstacles(const rvg_graph *base, const rvg_graph *previous,
                                const rvg_map *extra, const rvg_build_options *options,
                                rvg_graph **graph);

#endif
