/* How near the robot is to the walls. Gaps are measured beyond the robot's own clearance. */
#ifndef CORE_COST_CLEARANCE_H
#define CORE_COST_CLEARANCE_H

#include "core/geometry/scene.h"

/* The gap at a free pose to the nearest wall that a push in some direction would move the robot
 * toward, or `most` if that is less. A push of zero stands for any direction. */
double wall_gap_ahead(const rvg_scene *scene, rvg_pose pose, vec push, double most);

static inline double wall_gap(const rvg_scene *scene, rvg_pose pose, double most) {
    return wall_gap_ahead(scene, pose, (vec){0, 0}, most);
}

#endif
