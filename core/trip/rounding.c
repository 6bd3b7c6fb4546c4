/* A short path brushes its corners, so a wide bend cannot cut inside them: it has to swing out
 * before and after, as a racing line does. At each place where the robot must slow down, bends of a
 * few radii and lengths are timed, and the quickest that is free is kept. Each swing leaves an
 * S-curve, which a later pass straightens. */
#include "core/trip/rounding.h"

#include "core/base/status.h"
#include "core/trip/bend.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Shares of the least radius that can be taken at full speed. */
static const double radii[] = {1, 0.65, 0.4, 0.25, 0.12, 0.05};
/* How far a window reaches each way, in such radii, and never less than in the robot's. */
static const double corner_reaches[] = {1, 2.5, 8};
/* How far an S-curve's window reaches, in shares of the way to the candidate on each side. */
static const span s_curve_reaches[] = {{-1, 1}, {-0.5, 1}, {-1, 0.5}, {-0.5, 0.5}, {-0.25, 0.25}};
/* A place is slow if the robot passes it at less than this share of its limit. */
#define SLOW_SHARE 0.95
/* A share of the time in which the robot drives its own radius. No smaller gain is taken. */
#define WORTHWHILE_GAIN 0.05
/* In radians. A smaller change of direction bends to neither side. */
#define STRAIGHT_ON 1e-6
#define MAX_PASSES 5

/* In the robot's radii: the bends at a via, their windows, and the length that one may add. That
 * rounds a right angle at half a radius, and leaves a turn on the spot where the robot turns back.
 */
static const double via_radii[] = {1, 0.5, 0.25};
static const double via_reaches[] = {2, 8, 64};
#define VIA_DETOUR 0.15

/* A place on the path where a bend may save time. */
typedef struct {
    size_t pose;
    double along; /* the length of the path before it */
    double speed, limit;
    bool is_corner; /* or else the middle of an S-curve */
} candidate;

typedef struct {
    bender bender;
    ARRAY(candidate) candidates;
    vec_list tried; /* places that gained nothing, and near which nothing has changed since */
} rounder;

static vec place_of(const rounder *r, size_t pose) {
    return position(r->bender.way->path.poses[pose]);
}

/* Of candidates that are closer than the robot's radius, the slowest stays. */
static rvg_status add_candidate(rounder *r, candidate new) {
    const candidate *last = r->candidates.count ? &LAST(r->candidates) : NULL;
    if (last && distance(place_of(r, last->pose), place_of(r, new.pose)) < r->bender.robot_radius) {
        if (last->is_corner && (!new.is_corner || new.speed >= last->speed)) return RVG_OK;
        r->candidates.count--;
    }
    TRY_MEMORY(PUSH(r->candidates, new));
    return RVG_OK;
}

/* 1 if the origin's track bends to the left where the step begins or within it, -1 to the right. */
static int bend_side(const bender *b, size_t i) {
    step motion = bender_step(b, i), before = bender_step(b, i ? i - 1 : 0);
    double turn =
        is_holonomic(b->problem) ? cross(unit(before.move), unit(motion.move)) : motion.turn;
    return (turn > STRAIGHT_ON) - (turn < -STRAIGHT_ON);
}

static bool is_quicker_in(const bender *b, const segment *s, double speed) {
    phase phases[PHASES];
    segment_phases(&b->profile, s, phases);
    return phases[CRUISE].speed > speed * (1 + SAME_SPEED);
}

/* Where the speed has a low minimum, as at the path's two ends, or the bend changes sides. */
static rvg_status find_candidates(rounder *r) {
    bender *b = &r->bender;
    TRY(profile_make(&b->profile, b->problem, b->way->path.poses, b->way->path.count));
    const segment *at = b->profile.segments.at;
    size_t count = b->profile.segments.count;
    r->candidates.count = 0;
    int last_side = 0;
    double along = 0;
    for (size_t i = 0; i < count; along += at[i++].length) {
        const segment *before = &at[i ? i - 1 : 0];
        candidate here = {at[i].step, along, at[i].entry, lesser(before->limit, at[i].limit),
                          false};
        bool has_braked = i == 0 || is_quicker_in(b, before, here.speed);
        bool brakes_on = at[i].exit < here.speed && !is_quicker_in(b, &at[i], here.speed);
        here.is_corner = here.speed < SLOW_SHARE * here.limit && has_braked && !brakes_on;
        int new_side = at[i].when.low == 0 ? bend_side(b, here.pose) : 0;
        if (here.is_corner || last_side * new_side < 0) TRY(add_candidate(r, here));
        if (new_side) last_side = new_side;
    }
    if (count == 0) return RVG_OK;
    return add_candidate(r,
                         (candidate){b->way->path.count - 1, along, 0, at[count - 1].limit, true});
}

static double full_speed_radius(const rvg_rules *rules, double speed) {
    const rvg_limits *limits = &rules->limits;
    return greater(rules->drive.type == RVG_HOLONOMIC ? 0 : speed / limits->turn_rate,
                   limits->acceleration > 0 ? speed * speed / limits->acceleration : 0);
}

/* room is the way back and ahead to the candidates on either side. */
static rvg_status try_windows(bender *b, candidate here, span room, double radius,
                              double *potential) {
    for (size_t k = 0; here.is_corner && k < COUNT(corner_reaches); k++) {
        double reach = corner_reaches[k] * greater(radius, b->robot_radius);
        TRY(try_bends(b, radius, (span){-reach, reach}, true, potential));
    }
    for (size_t k = 0; k < (here.is_corner ? 1 : COUNT(s_curve_reaches)); k++) {
        span reach = {s_curve_reaches[k].low * room.low, s_curve_reaches[k].high * room.high};
        TRY(try_bends(b, radius, reach, here.is_corner, potential));
    }
    return RVG_OK;
}

static rvg_status try_candidate(bender *b, candidate here, span room, bool *has_gained) {
    const rvg_rules *rules = &b->problem->rules;
    double least = WORTHWHILE_GAIN * b->robot_radius / here.limit;
    bender_focus(b, here.pose, least);
    for (size_t i = 0; i < COUNT(radii); i++) {
        double tightest = rules->drive.turning_radius, potential = -INFINITY;
        double radius = greater(full_speed_radius(rules, here.limit) * radii[i], tightest);
        TRY(try_windows(b, here, room, radius, &potential));
        *has_gained = b->best.gain > least;
        /* Past the best radius, a tighter bend is slower still. */
        if (radius == tightest || (*has_gained && potential < b->best.gain)) break;
    }
    return RVG_OK;
}

static bool was_tried(const rounder *r, vec place) {
    for (size_t i = 0; i < r->tried.count; i++)
        if (same_point(r->tried.at[i], place)) return true;
    return false;
}

static void forget_tried_near(rounder *r, const route *changed) {
    box near = EMPTY_BOX;
    for (size_t i = 0; i < changed->count; i++) near = box_with(near, position(changed->at[i]));
    size_t kept = 0;
    for (size_t i = 0; i < r->tried.count; i++)
        if (!box_holds(near, r->tried.at[i])) r->tried.at[kept++] = r->tried.at[i];
    r->tried.count = kept;
}

/* From the end backward, so that a change leaves the earlier candidates' indices as they are. */
static rvg_status round_candidates(rounder *r, bool *any_changed) {
    bender *b = &r->bender;
    TRY(find_candidates(r));
    *any_changed = false;
    for (size_t i = r->candidates.count, unchanged = b->way->path.count; i-- > 0;) {
        candidate here = r->candidates.at[i];
        if (here.pose >= unchanged || was_tried(r, place_of(r, here.pose))) continue;
        bool has_gained = false;
        span room = {here.along - r->candidates.at[i ? i - 1 : 0].along,
                     r->candidates.at[i + 1 < r->candidates.count ? i + 1 : i].along - here.along};
        TRY(try_candidate(b, here, room, &has_gained));
        if (!has_gained) {
            TRY_MEMORY(PUSH(r->tried, place_of(r, here.pose)));
            continue;
        }
        TRY(apply_bend(b));
        forget_tried_near(r, &b->best.poses);
        unchanged = b->best.window.from.pose + 1;
        *any_changed = true;
    }
    return RVG_OK;
}

rvg_status round_for_speed(trip_draft draft) {
    rounder r = {.bender = bender_for(draft)};
    rvg_status status = RVG_OK;
    bool any_changed = true;
    for (int pass = 0; status == RVG_OK && any_changed && pass < MAX_PASSES; pass++)
        status = round_candidates(&r, &any_changed);
    bender_free(&r.bender);
    free(r.candidates.at);
    free(r.tried.at);
    return status;
}

static rvg_status round_via(bender *b, size_t pose) {
    if (pose == 0 || pose + 1 == b->way->path.count ||
        (bender_step(b, pose - 1).length > 0 && bender_step(b, pose).length > 0))
        return RVG_OK;
    double least = -VIA_DETOUR * b->robot_radius, potential = -INFINITY;
    bender_focus(b, pose, least);
    for (size_t i = 0; i < COUNT(via_radii) && b->best.gain == least; i++) {
        for (size_t k = 0; k < COUNT(via_reaches); k++) {
            double reach = via_reaches[k] * b->robot_radius;
            TRY(try_bends(b, via_radii[i] * b->robot_radius, (span){-reach, reach}, true,
                          &potential));
        }
    }
    return b->best.gain > least ? apply_bend(b) : RVG_OK;
}

rvg_status round_vias(trip_draft draft) {
    bender b = bender_for(draft);
    rvg_status status = RVG_OK;
    for (size_t k = 0; status == RVG_OK && k < draft.request->via.count; k++)
        status = round_via(&b, draft.way->marks.at[k]);
    bender_free(&b);
    return status;
}
