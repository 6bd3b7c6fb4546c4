/* The public checks of a pose and of a path. */
#include "core/base/status.h"
#include "core/collision/motion.h"

rvg_status rvg_check_pose(const rvg_scene *scene, rvg_pose pose) {
    if (!pose_in_range(pose)) return RVG_BAD_ARGUMENT;
    pose.theta = wrap_angle(pose.theta);
    return pose_status(scene, pose, FOR_POSES);
}

/* The last pose of a blocked step up to which the planner could move. */
static rvg_pose first_contact(const rvg_scene *scene, rvg_pose from, rvg_pose to) {
    for (int i = 0; i < 60; i++) {
        rvg_pose middle = pose_between(from, to, 0.5);
        if (can_move(scene, from, middle))
            from = middle;
        else
            to = middle;
    }
    from.theta = wrap_angle(from.theta);
    return from;
}

rvg_status rvg_check_path(const rvg_scene *scene, const rvg_pose *poses, size_t count,
                          rvg_cancel cancel, rvg_contact *contact) {
    if (count == 0) return RVG_BAD_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (!pose_in_range(poses[i])) return RVG_BAD_ARGUMENT;
    rvg_pose from = pose_at(position(poses[0]), wrap_angle(poses[0].theta));
    if (pose_status(scene, from, FOR_VERDICTS) != RVG_OK) {
        if (contact) *contact = (rvg_contact){0, from};
        return RVG_IN_COLLISION;
    }
    for (size_t i = 1; i < count; i++) {
        if (i % 64 == 0) TRY(cancel_status(cancel));
        double theta = wrap_angle(poses[i].theta);
        rvg_pose to = pose_at(position(poses[i]), from.theta + remainder(theta - from.theta, TAU));
        if (!motion_is_clear(scene, from, to, FOR_VERDICTS)) {
            if (contact) *contact = (rvg_contact){i - 1, first_contact(scene, from, to)};
            return RVG_IN_COLLISION;
        }
        from = pose_at(position(to), theta);
    }
    return RVG_OK;
}
