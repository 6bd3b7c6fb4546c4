/* A move as a driver thinks of it: so far along the heading, while turning by so much. */
#ifndef CORE_DRIVE_ARC_H
#define CORE_DRIVE_ARC_H

#include "core/cost/route.h"

/* A line has no turn, and a turn on the spot no travel. */
typedef struct {
    double travel; /* negative in reverse */
    double turn;
} arc;

/* The same turn, less whole ones. Quicker than wrap_angle, and less exact at a half turn. */
static inline double short_way(double turn) {
    return turn - TAU * (double)(int64_t)(turn / TAU + copysign(0.5, turn));
}

static inline gear gear_of_arc(arc a) {
    return a.travel > 0 ? FORWARD_GEAR : a.travel < 0 ? REVERSE_GEAR : NO_GEAR;
}

static inline arc arc_part(arc a, double share) {
    return (arc){a.travel * share, a.turn * share};
}

static inline rvg_pose pose_after(rvg_pose from, arc a) {
    if (a.travel == 0) return pose_at(position(from), from.theta + a.turn);
    vec chord = times(rotation(from.theta + a.turn / 2), a.travel * sinc(a.turn / 2));
    return pose_at(plus(position(from), chord), from.theta + a.turn);
}

/* On open floor, for a robot that was in the gear *driving, which it updates. */
static inline double arc_cost(const objective *aim, arc a, gear *driving) {
    gear now = gear_of_arc(a);
    double cusp = now * *driving < 0 ? aim->cusp : 0;
    if (now != NO_GEAR) *driving = now;
    return cusp + (now == REVERSE_GEAR ? -aim->reverse : 1) * a.travel + aim->turn * fabs(a.turn);
}

#endif
