#include "core/motion/step.h"

step step_between(rvg_drive_type drive, rvg_pose from, rvg_pose to) {
    step s = linear_step(from, to);
    if (drive == RVG_HOLONOMIC || s.turn == 0 || s.length == 0) return s;
    /* An arc leaves its chord by half its turn, and is longer than it. */
    double stretch = 1 / sinc(s.turn / 2);
    s.velocity = times(rotate_back(s.move, rotation(s.turn / 2)), stretch);
    s.length *= stretch;
    s.curl = s.turn;
    return s;
}

step path_step(rvg_drive_type drive, rvg_pose from, rvg_pose to) {
    from.theta = wrap_angle(from.theta);
    return step_between(drive, from, pose_at(position(to), from.theta + turn_between(from, to)));
}

rvg_step rvg_step_between(rvg_drive_type drive, rvg_pose from, rvg_pose to) {
    step s = path_step(drive, from, to);
    bool backs = drive != RVG_HOLONOMIC && step_travel(&s).x < 0;
    rvg_motion motion = s.length == 0 ? RVG_TURN : backs ? RVG_REVERSE : RVG_FORWARD;
    return (rvg_step){motion, s.length, turn_between(from, to)};
}

rvg_pose rvg_step_pose(rvg_drive_type drive, rvg_pose from, rvg_pose to, double t) {
    step s = path_step(drive, from, to);
    return wrap_pose(step_pose(&s, t));
}
