/* Reads a pose, as rvgd or ROS writes one. */
#ifndef RVGD_POSE_H
#define RVGD_POSE_H

#include "core/rvg.h"
#include "server/input/field.h"

/* By rvg_motion, and ending in NULL. */
extern const char *const motion_names[];

/* {"x", "y", "theta"}, the same with "yaw", or {"position", "orientation"}. With has_theta not
 * NULL, the heading may be left out. */
bool read_pose(const field *at, rvg_pose *pose, bool *has_theta);

#endif
