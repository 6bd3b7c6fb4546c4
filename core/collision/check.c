#include "core/collision/check.h"

#include <float.h>

#include "core/base/status.h"
#include "core/collision/motion.h"

rvg_status rvg_check_pose(const rvg_scene *scene, rvg_pose pose) {
    if (!pose_in_range(pose)) return RVG_BAD_ARGUMENT;
    pose.theta = wrap_angle(pose.theta);
    return pose_status(scene, pose, FOR_POSES);
}

rvg_pose first_contact(const rvg_scene *scene, rvg_drive_type drive, const step *motion) {
    rvg_pose free = motion->from;
    span rest = {0, 1};
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        double t = (rest.low + rest.high) / 2;
        step part = step_between(drive, free, step_pose(motion, t));
        if (step_is_clear(scene, &part, FOR_PLANNING)) {
            free = part.to;
            rest.low = t;
        } else {
            rest.high = t;
        }
    }
    return wrap_pose(free);
}

rvg_status check_path(const rvg_scene *scene, rvg_drive_type drive, const rvg_pose *poses,
                      size_t count, rvg_cancel cancel, rvg_contact *contact) {
    if (count == 0) return RVG_BAD_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (!pose_in_range(poses[i])) return RVG_BAD_ARGUMENT;
    rvg_pose first = wrap_pose(poses[0]);
    if (pose_status(scene, first, FOR_VERDICTS) != RVG_OK) {
        if (contact) *contact = (rvg_contact){0, first};
        return RVG_IN_COLLISION;
    }
    for (size_t i = 1; i < count; i++) {
        TRY(cancel_status(cancel));
        step motion = path_step(drive, poses[i - 1], poses[i]);
        if (step_is_clear(scene, &motion, FOR_VERDICTS)) continue;
        if (contact) *contact = (rvg_contact){i - 1, first_contact(scene, drive, &motion)};
        return RVG_IN_COLLISION;
    }
    return RVG_OK;
}

rvg_status rvg_check_path(const rvg_scene *scene, const rvg_pose *poses, size_t count,
                          rvg_cancel cancel, rvg_contact *contact) {
    return check_path(scene, RVG_HOLONOMIC, poses, count, cancel, contact);
}
