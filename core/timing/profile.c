/* Each segment has a top speed, and so has each joint between two. A forward pass lowers the joints
 * to what the robot can speed up to, and a backward pass to what it can brake from. On an arc of
 * curvature k at the speed v, k v^2 of the acceleration goes into the bend, and the rest is taken
 * at the segment's highest speed. So no limit is ever broken, and short segments lose little. */
#include "core/timing/profile.h"

#include <assert.h>
#include <float.h>

#include "core/base/status.h"

/* In radians, of a segment of an arc. Speeding up in a bend takes about 1 % longer for it. */
#define SEGMENT_TURN 0.04
/* An arc stays whole if its bend takes under this share of the acceleration, which leaves 99 %. */
#define GENTLE_BEND 0.14
/* A bend may take this share. With all of it, the top speed would never quite be reached. */
#define HARDEST_BEND 0.999
/* The shortest piece, in the robot's radii and in roundings of a coordinate. */
#define SHORTEST_RADII 1e-5
#define SHORTEST_ROUNDINGS 1e4

static double shortest_piece(const rvg_robot *robot, const step *motion) {
    double rounding = DBL_EPSILON * (norm(position(motion->from)) + motion->length);
    return SHORTEST_RADII * robot->radius + SHORTEST_ROUNDINGS * rounding;
}

static int compare_cuts(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

/* Lists the times at which the step's speed limit may change, with 0 and 1. Each overlap with a
 * zone is widened to a grid of `ticks` equal parts, so that no two cuts are too close. */
static rvg_status find_cuts(speed_profile *profile, const planning_problem *problem,
                            const step *motion, double ticks) {
    profile->cuts.count = profile->overlaps.count = 0;
    TRY_MEMORY(PUSH(profile->cuts, 0) && PUSH(profile->cuts, 1));
    if (!(zones_rules(problem->rules.zones) & RULE_SPEED)) return RVG_OK;
    TRY(speed_zone_overlaps(problem->rules.zones, problem->scene.robot, motion,
                            &profile->overlaps));
    for (size_t i = 0; i < profile->overlaps.count; i++) {
        span *when = &profile->overlaps.at[i].when;
        when->low = greater(floor(when->low * ticks) - 1, 0) / ticks;
        when->high = lesser(ceil(when->high * ticks) + 1, ticks) / ticks;
        TRY_MEMORY(PUSH(profile->cuts, when->low) && PUSH(profile->cuts, when->high));
    }
    SORT(profile->cuts, compare_cuts);
    return RVG_OK;
}

static double zones_limit(const overlap_list *overlaps, span when) {
    double lowest = INFINITY;
    for (const zone_overlap *o = overlaps->at; o && o < overlaps->at + overlaps->count; o++)
        if (o->when.low < when.high && when.low < o->when.high)
            lowest = lesser(lowest, o->zone->speed);
    return lowest;
}

static double top_speed(const rvg_limits *limits, const step *motion, double limit) {
    if (motion->turn == 0) return limit;
    double top = lesser(limit, limits->turn_rate * motion->length / fabs(motion->turn));
    if (motion->curl == 0 || limits->acceleration == 0) return top;
    return lesser(top,
                  sqrt(HARDEST_BEND * limits->acceleration * motion->length / fabs(motion->curl)));
}

/* Adds a part of a step that has one limit. s has its step, limit and shortest. */
static rvg_status add_segments(speed_profile *profile, segment s, const step *motion, span when) {
    double acceleration = profile->limits.acceleration, share = when.high - when.low;
    s.curvature = motion->curl == 0 ? 0 : fabs(motion->curl) / motion->length;
    s.top = top_speed(&profile->limits, motion, s.limit);
    double most = greater(floor(motion->length * share / (PHASES * s.shortest)), 1);
    bool is_hard = acceleration > 0 && s.curvature * s.top * s.top > GENTLE_BEND * acceleration;
    int parts = is_hard ? (int)clamp(ceil(fabs(motion->curl) * share / SEGMENT_TURN), 1, most) : 1;
    s.length = motion->length * share / parts;
    s.turn = fabs(motion->turn) * share / parts;
    s.entry = s.exit = s.top;
    for (int k = 0; k < parts; k++) {
        s.when = (span){when.low + share * k / parts, when.low + share * (k + 1) / parts};
        TRY_MEMORY(PUSH(profile->segments, s));
    }
    return RVG_OK;
}

static bool backs_up(const planning_problem *problem, const step *motion) {
    return !is_holonomic(problem) && step_travel(motion).x < 0;
}

static rvg_status add_step(speed_profile *profile, const planning_problem *problem, size_t index,
                           const step *motion) {
    const rvg_limits *limits = &profile->limits;
    double own = !has_limits(&problem->rules)                             ? INFINITY
                 : limits->reverse_speed > 0 && backs_up(problem, motion) ? limits->reverse_speed
                                                                          : limits->speed;
    segment s = {.step = index, .shortest = shortest_piece(problem->scene.robot, motion)};
    TRY(find_cuts(profile, problem, motion, greater(floor(motion->length / s.shortest), 1)));
    for (size_t i = 1; i < profile->cuts.count; i++) {
        span when = {profile->cuts.at[i - 1], profile->cuts.at[i]};
        if (when.low == when.high) continue;
        TRY(cancel_status(problem->cancel));
        s.limit = lesser(own, zones_limit(&profile->overlaps, when));
        TRY(add_segments(profile, s, motion, when));
    }
    return RVG_OK;
}

/* The highest speed at which one step can follow another. */
static double corner_speed(const planning_problem *problem, const step *before, const step *after) {
    if (backs_up(problem, before) != backs_up(problem, after)) return 0;
    double jump = distance(unit(step_velocity(before, 1)), unit(after->velocity));
    double allowed = CORNER_TIME * problem->rules.limits.acceleration;
    return allowed > 0 && jump > 0 ? allowed / jump : INFINITY;
}

/* The highest square of the speed after a length of the segment, given that before. It solves
 * ((after - before) / 2 length)^2 + (curvature after)^2 = acceleration^2. */
static double square_after(const segment *s, double acceleration, double before, double length) {
    double bend = 2 * length * s->curvature, spread = 1 + bend * bend;
    double lateral = s->curvature * before;
    double rest = greater(acceleration * acceleration * spread - lateral * lateral, 0);
    return greater((before + 2 * length * sqrt(rest)) / spread, before);
}

static double speed_after(const segment *s, double acceleration, double before) {
    if (acceleration == 0) return INFINITY;
    return sqrt(square_after(s, acceleration, before * before, s->length));
}

static void limit_acceleration(speed_profile *profile) {
    segment *at = profile->segments.at;
    size_t count = profile->segments.count;
    double acceleration = profile->limits.acceleration, speed = 0;
    for (size_t i = 0; i < count; i++) {
        at[i].entry = lesser(at[i].entry, speed);
        speed = at[i].exit = lesser(at[i].exit, speed_after(&at[i], acceleration, at[i].entry));
    }
    speed = 0;
    for (size_t i = count; i-- > 0;) {
        at[i].exit = lesser(at[i].exit, speed);
        speed = at[i].entry = lesser(at[i].entry, speed_after(&at[i], acceleration, at[i].exit));
    }
}

rvg_status profile_make(speed_profile *profile, const planning_problem *problem,
                        const rvg_pose *poses, size_t count) {
    profile->limits = problem->rules.limits;
    profile->segments.count = 0;
    step before = {0};
    for (size_t i = 0; i + 1 < count; i++) {
        step motion = path_step(problem->rules.drive.type, poses[i], poses[i + 1]);
        if (motion.length == 0 && motion.turn == 0) continue;
        size_t first = profile->segments.count;
        TRY(add_step(profile, problem, i, &motion));
        assert(profile->segments.count > first);
        segment *s = &profile->segments.at[first];
        s->entry = lesser(s->entry, corner_speed(problem, &before, &motion));
        before = motion;
    }
    if (has_limits(&problem->rules)) limit_acceleration(profile);
    return RVG_OK;
}

void profile_free(speed_profile *profile) {
    free(profile->segments.at);
    free(profile->overlaps.at);
    free(profile->cuts.at);
    *profile = (speed_profile){0};
}

static phase ramp(double from, double to, double length) {
    if (length == 0) return (phase){.speed = from};
    double duration = 2 * length / (from + to);
    return (phase){length, duration, from, (to - from) / duration};
}

static double ramp_length(double speed, double peak, double acceleration) {
    return peak - speed > SAME_SPEED * peak ? (peak * peak - speed * speed) / (2 * acceleration)
                                            : 0;
}

/* Makes the ramps a trifle gentler, so that each phase is long enough for a step of its own. False
 * if there is no room for that, because one ramp takes nearly the whole segment. */
static bool avoid_slivers(const segment *s, double *up, double *down) {
    if (s->length < PHASES * s->shortest) return true;
    if (*up > 0) *up = greater(*up, s->shortest);
    if (*down > 0) *down = greater(*down, s->shortest);
    double cruise = s->length - *up - *down;
    if (cruise >= s->shortest) return true;
    if (cruise < 0 && lesser(*up, *down) <= s->shortest) return false;
    *(*up > *down ? up : down) += cruise;
    return true;
}

void segment_phases(const speed_profile *profile, const segment *s, phase phases[PHASES]) {
    double most = profile->limits.acceleration, peak = s->top, up = 0, down = 0;
    phases[SPEED_UP] = phases[BRAKE] = (phase){0};
    if (profile->limits.speed == 0 || s->length == 0) {
        double duration = profile->limits.speed == 0 ? 0 : s->turn / profile->limits.turn_rate;
        phases[CRUISE] = (phase){s->length, duration, 0, 0};
        return;
    }
    if (most > 0) {
        /* The ramps meet where the mean of the ends' squares would get to in half the length. */
        double mean = (s->entry * s->entry + s->exit * s->exit) / 2;
        double quicker_end = greater(s->entry, s->exit);
        peak = clamp(sqrt(square_after(s, most, mean, s->length / 2)), quicker_end, s->top);
        double lateral = s->curvature * peak * peak, along = sqrt(most * most - lateral * lateral);
        up = ramp_length(s->entry, peak, along);
        down = ramp_length(s->exit, peak, along);
        if (!avoid_slivers(s, &up, &down)) {
            peak = quicker_end;
            up = s->entry < peak ? s->length : 0;
            down = s->length - up;
        }
    }
    double cruise = greater(s->length - up - down, 0);
    phases[SPEED_UP] = ramp(s->entry, peak, up);
    phases[CRUISE] = (phase){cruise, cruise / peak, peak, 0};
    phases[BRAKE] = ramp(peak, s->exit, down);
}

double profile_duration(const speed_profile *profile) {
    double duration = 0;
    for (size_t i = 0; i < profile->segments.count; i++) {
        phase phases[PHASES];
        segment_phases(profile, &profile->segments.at[i], phases);
        for (int k = 0; k < PHASES; k++) duration += phases[k].duration;
    }
    return duration;
}
