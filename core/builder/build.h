#ifndef CORE_BUILDER_BUILD_H
#define CORE_BUILDER_BUILD_H

#include "core/rvg.h"

/* base with an overlay for a query's obstacles, which must outlive it. It cannot be stored. */
rvg_status graph_with_obstacles(const rvg_graph *base, const rvg_map *extra,
                                const rvg_build_options *options, rvg_graph **graph);

#endif
