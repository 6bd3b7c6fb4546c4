/* The exact check: whether a whole motion, not samples of it, keeps clear of the walls. */
#ifndef CORE_COLLISION_MOTION_H
#define CORE_COLLISION_MOTION_H

#include "core/geometry/scene.h"
#include "core/motion/step.h"

/* Each level has a narrow band of overlaps, short of TOUCH_DEPTH, that it may judge either way. The
 * levels go from strict to lenient, and their bands do not meet. So the planner can always leave a
 * pose that was found free, and a motion that it accepts passes the final check however it is cut
 * into steps. FOR_POSES is only for a robot that stands still. */
typedef enum { FOR_POSES, FOR_PLANNING, FOR_VERDICTS } strictness;

/* A box that holds the robot throughout a step, as seen from a point that runs evenly along the
 * chord and faces `ahead`. first and last are the robot's facings at the ends. */
box robot_extent(const rvg_robot *robot, const step *motion, vec ahead, vec first, vec last);

/* Whether the robot meets the wall at any time of the step, its start included. */
bool wall_blocks_step(const wall *w, const rvg_robot *robot, const step *motion, strictness level);

/* The first wall found in the way, or NULL. Walls alone block; that the start is not inside an
 * obstacle is for the caller to know. */
const wall *step_obstruction(const wall_index *index, const rvg_robot *robot, const step *motion,
                             strictness level);

bool step_is_clear(const rvg_scene *scene, const step *motion, strictness level);

/* For a holonomic robot, as is can_move. */
static inline bool motion_is_clear(const rvg_scene *scene, rvg_pose from, rvg_pose to,
                                   strictness level) {
    step motion = linear_step(from, to);
    return step_is_clear(scene, &motion, level);
}

/* Where the centre of the robot's inner disc is. A robot that meets no wall is wholly in the region
 * that holds this point. */
static inline vec inner_point(const rvg_robot *robot, rvg_pose pose) {
    return plus(position(pose), rotate(robot->inner, rotation(pose.theta)));
}

/* As rvg_check_pose, for a pose that is in range. */
rvg_status pose_status(const rvg_scene *scene, rvg_pose pose, strictness level);

static inline bool can_move(const rvg_scene *scene, rvg_pose from, rvg_pose to) {
    return motion_is_clear(scene, from, to, FOR_PLANNING);
}

/* Whether no wall is within the robot's radius of p, so that it can turn there all the way. */
bool can_spin(const rvg_scene *scene, vec p);

#endif
