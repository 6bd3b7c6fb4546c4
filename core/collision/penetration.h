/* The check of a motion that may overlap the walls by a given depth. */
#ifndef CORE_COLLISION_PENETRATION_H
#define CORE_COLLISION_PENETRATION_H

#include "core/motion/step.h"

/* RVG_IN_COLLISION, and in *t a moment at which it does, if the robot gets so far into an obstacle
 * that it would have to move by more than depth to be free of it. The robot has no clearance, and
 * the step may stay at one pose. */
rvg_status check_penetration(const rvg_scene *scene, const step *motion, double depth,
                             rvg_cancel cancel, double *t);

#endif
