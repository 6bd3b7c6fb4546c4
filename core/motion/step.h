/* A step is the motion from one pose of a path to the next. Its heading always changes at an even
 * rate. Its origin follows a line if the robot is holonomic, and otherwise a circular arc. */
#ifndef CORE_MOTION_STEP_H
#define CORE_MOTION_STEP_H

#include "core/geometry/vec.h"

/* Time runs from 0 to 1. */
typedef struct {
    rvg_pose from, to;
    vec move;      /* the chord */
    vec velocity;  /* of the origin, at the start */
    double length; /* of the origin's track */
    double turn;   /* of the heading */
    double curl;   /* how far the velocity turns: 0 on a line, and `turn` on an arc */
} step;

/* In these two, headings are not wrapped: the turn is their difference. A linear step may turn by
 * any amount, and an arc by less than a full circle. */
static inline step linear_step(rvg_pose from, rvg_pose to) {
    vec move = minus(position(to), position(from));
    return (step){from, to, move, move, norm(move), to.theta - from.theta, 0};
}
step step_between(rvg_drive_type drive, rvg_pose from, rvg_pose to);

/* For a check of one pose. */
static inline step standing_step(rvg_pose pose) {
    return linear_step(pose, pose);
}

static inline rvg_pose wrap_pose(rvg_pose pose) {
    return pose_at(position(pose), wrap_angle(pose.theta));
}

/* The signed turn from one heading to the other, the short way round. */
static inline double turn_between(rvg_pose from, rvg_pose to) {
    return remainder(wrap_angle(to.theta) - wrap_angle(from.theta), TAU);
}

/* Between two poses of a finished path, whose headings are wrapped. */
step path_step(rvg_drive_type drive, rvg_pose from, rvg_pose to);

/* sin(x) / x. For half of a step's turn, its series is as exact and much quicker. */
static inline double sinc(double x) {
    double square = x * x, sum = 1;
    if (square > 1) return sin(x) / x;
#pragma GCC unroll 8
    for (int k = 16; k > 0; k -= 2) sum = 1 - sum * square * (1.0 / (k * (k + 1)));
    return sum;
}

/* Where the origin is at time t, from where it started. */
static inline vec step_offset(const step *s, double t) {
    if (s->curl == 0) return times(s->move, t);
    double half = s->curl * t / 2;
    return rotate(times(s->velocity, t * sinc(half)), rotation(half));
}

static inline rvg_pose step_pose(const step *s, double t) {
    return pose_at(plus(position(s->from), step_offset(s, t)), s->from.theta + s->turn * t);
}

static inline vec step_velocity(const step *s, double t) {
    return s->curl == 0 ? s->velocity : rotate(s->velocity, rotation(s->curl * t));
}

/* The velocity at the start in the robot's frame: x is its travel forward, and y to the left. On
 * an arc it stays the same throughout. */
static inline vec step_travel(const step *s) {
    return rotate_back(s->velocity, rotation(s->from.theta));
}

/* Which way a robot that cannot slide drives. A turn on the spot has no gear. */
typedef enum { REVERSE_GEAR = -1, NO_GEAR = 0, FORWARD_GEAR = 1 } gear;

static inline gear gear_of_step(const step *s) {
    return s->length == 0 ? NO_GEAR : step_travel(s).x < 0 ? REVERSE_GEAR : FORWARD_GEAR;
}

/* Of the step that leaves poses[i], in a finished path. */
static inline gear gear_leaving(rvg_drive_type drive, const rvg_pose *poses, size_t i) {
    step motion = path_step(drive, poses[i], poses[i + 1]);
    return gear_of_step(&motion);
}

/* The pose at the fraction t of a linear step. */
static inline rvg_pose pose_between(rvg_pose from, rvg_pose to, double t) {
    step line = linear_step(from, to);
    return step_pose(&line, t);
}

/* In a time `share`, a track strays from its chord by at most an eighth of its acceleration times
 * share squared. This is that bound for a point of the robot within `radius` of its origin. */
static inline double step_bend(const step *s, double share, double radius) {
    double turn = s->turn * share;
    return (radius * turn * turn + s->length * fabs(s->curl) * share * share) / 8;
}

/* The same for a point of the floor as the robot sees it, which stays within `radius`. */
static inline double step_bend_seen(const step *s, double share, double radius) {
    double turn = fabs(s->turn) * share;
    return turn * (radius * turn + 2 * s->length * share) / 8;
}

#endif
