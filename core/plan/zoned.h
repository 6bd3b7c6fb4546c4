/* A holonomic robot's leg where zones or a preferred clearance make some places dearer. */
#ifndef CORE_PLAN_ZONED_H
#define CORE_PLAN_ZONED_H

#include "core/guide/follow.h"
#include "core/guide/straighten.h"
#include "core/optimize/optimize.h"
#include "core/plan/leg.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    guide field;
    follower search;
    straightener straightener;
    optimizer optimizer;
    route trial, best;
} zoned_planner;

/* As plan_leg. RVG_ZONE_FORBIDS if one-way zones close every way. */
rvg_status plan_zoned(const rvg_graph *graph, rvg_workspace *workspace, zoned_planner *work,
                      const objective *aim, leg ends, rvg_path *path, rvg_timing *timing);

size_t zoned_planner_bytes(const zoned_planner *work);
void zoned_planner_free(zoned_planner *work);

#endif
