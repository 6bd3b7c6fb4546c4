/* Knots at the zones' edges, where a route bends. */
#ifndef CORE_OPTIMIZE_ZONE_MESH_H
#define CORE_OPTIMIZE_ZONE_MESH_H

#include "core/optimize/trajectory.h"
#include "core/zones/overlap.h"

/* Cuts each step where its rules change, unless a knot is near that edge for this trust, and where
 * the robot steers off a dock or into a door for its preferred clearance. The motion stays the
 * same. The lists are scratch. */
rvg_status mesh_divide_at_zones(trajectory *track, double trust, knot_list *scratch,
                                overlap_list *overlaps);

#endif
