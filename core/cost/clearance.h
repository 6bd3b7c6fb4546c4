/* How near the robot is to the walls. Gaps are measured beyond the robot's own clearance. */
#ifndef CORE_COST_CLEARANCE_H
#define CORE_COST_CLEARANCE_H

#include "core/geometry/scene.h"

/* The gap to the nearest wall from a free pose, or `most` if that is less. */
double wall_gap(const rvg_scene *scene, rvg_pose pose, double most);

#endif
