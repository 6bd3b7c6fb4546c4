/* How near the robot is to the walls. Gaps are measured beyond the robot's own clearance. */
#ifndef CORE_COST_CLEARANCE_H
#define CORE_COST_CLEARANCE_H

#include "core/geometry/scene.h"

typedef struct {
    double gap;
    const wall *wall; /* NULL if there is none within the most that was asked for */
} nearest_wall;

/* At a free pose, the nearest wall that a push in some direction would move the robot toward. A
 * push of zero stands for any direction. The gap is at most `most`. */
nearest_wall wall_ahead(const rvg_scene *scene, rvg_pose pose, vec push, double most);

static inline double wall_gap(const rvg_scene *scene, rvg_pose pose, double most) {
    return wall_ahead(scene, pose, (vec){0, 0}, most).gap;
}

#endif
