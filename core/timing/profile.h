/* The quickest speeds along a path that its robot's limits and the speed zones allow. */
#ifndef CORE_TIMING_PROFILE_H
#define CORE_TIMING_PROFILE_H

#include "core/motion/problem.h"
#include "core/zones/overlap.h"

/* In seconds. At a corner the velocity may jump by what the acceleration gives in this time. */
#define CORNER_TIME 0.1
/* A share. Speeds this close differ only by rounding. */
#define SAME_SPEED 1e-7

/* A part of a step that has one speed limit, and on an arc turns only a little. */
typedef struct {
    size_t step;
    span when;
    double length, turn, curvature; /* none is negative */
    double limit;                   /* the robot's own and the zones'; infinite if there is none */
    double top;                     /* that, or less to keep the turn rate and to hold a bend */
    double entry, exit;             /* speeds */
    double shortest; /* no step is made shorter than this, or rounding would blur its direction */
} segment;

/* Starts zeroed, and may be made again. A step that does not move or turn has no segment. */
typedef struct {
    rvg_limits limits;
    ARRAY(segment) segments;
    overlap_list overlaps;
    ARRAY(double) cuts;
} speed_profile;

/* Without limits, only the segments' places and `limit` mean anything. */
rvg_status profile_make(speed_profile *profile, const planning_problem *problem,
                        const rvg_pose *poses, size_t count);
void profile_free(speed_profile *profile);

/* A part of a segment with one rate of acceleration. */
typedef struct {
    double length, duration;
    double speed, acceleration; /* at its start, and along the track */
} phase;

/* Those of a segment, any of which may be empty. */
enum { SPEED_UP, CRUISE, BRAKE, PHASES };
void segment_phases(const speed_profile *profile, const segment *s, phase phases[PHASES]);

double profile_duration(const speed_profile *profile);

static inline bool has_limits(const rvg_rules *rules) {
    return rules->limits.speed > 0;
}

#endif
