/* The exact check of a finished path, for every drive. */
#ifndef CORE_COLLISION_CHECK_H
#define CORE_COLLISION_CHECK_H

#include "core/geometry/robot.h"
#include "core/motion/step.h"

/* For a check that is stricter or milder than the robot's own. The caller releases *made. */
static inline rvg_status robot_with_clearance(const rvg_robot *robot, double clearance,
                                              rvg_robot **made) {
    rvg_ring outline = {robot->shape.points.at, robot->shape.points.count};
    return rvg_robot_create(outline, clearance, made, NULL);
}

/* As rvg_check_path, which is this for a holonomic robot. */
rvg_status check_path(const rvg_scene *scene, rvg_drive_type drive, const rvg_pose *poses,
                      size_t count, rvg_cancel cancel, rvg_contact *contact);

/* The last pose of a blocked step up to which the planner could move. */
rvg_pose first_contact(const rvg_scene *scene, rvg_drive_type drive, const step *motion);

#endif
