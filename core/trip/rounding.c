/* A short path brushes its corners, so a wide bend cannot cut inside them: it has to swing out
 * before and after, as a racing line does. For each place where the robot must slow down, a window
 * of the path is replaced by fillets, either straight across or by way of the corner's apex. A few
 * radii and windows are tried, each is timed, and the quickest that is free is kept. */
#include "core/trip/rounding.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/optimize/optimize.h"
#include "core/timing/profile.h"
#include "core/trip/fillet.h"

/* Shares of the least radius that can be taken at full speed. */
static const double radii[] = {1, 0.65, 0.4, 0.25, 0.12, 0.05};
/* How far a window reaches each way, in such radii, and never less than in the robot's. */
static const double reaches[] = {1, 2.5, 8};
/* How far the apex is pushed out of the corner, in the robot's radii. */
static const double pushes[] = {0.02, 0.12, 0.4};
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A place is slow if the robot passes it at less than this share of its limit. */
#define SLOW_SHARE 0.95
/* A share of the time in which the robot drives its own radius. No smaller gain is taken. */
#define WORTHWHILE_GAIN 0.05
/* In the robot's radii. A window's end moves this far to an existing pose. */
#define SNAP_DISTANCE 0.05
/* In the robot's radii: how much more the penalty for a tight passage may come to. */
#define TIGHTNESS_SLACK 1e-3
#define MAX_PASSES 4

/* The fraction t, less than 1, of the step that leaves a pose. */
typedef struct {
    size_t pose;
    double t;
} path_place;

typedef struct {
    size_t pose;
    double speed, limit;
} slow_spot;

typedef struct {
    path_place from, to;
    size_t first, last; /* the poses between which it is timed, with room to brake and speed up */
    double duration, tightness; /* as it is now */
} window;

typedef struct {
    window window;
    route poses;       /* from window.first to window.last */
    size_t begin, end; /* the new ones among them, with the window's two ends */
    size_t apex;
    double gain;
} replacement;

typedef struct {
    const trip_request *request;
    const planning_problem *problem;
    marked_path *way;
    double robot_radius;
    objective aim;
    planning_problem roomy; /* whose objective is the length and the penalty for tightness */
    speed_profile profile;
    ARRAY(slow_spot) spots;
    vec_list hopeless; /* spots at which nothing was gained */
    replacement trial, best;

    /* Of the present spot. */
    size_t spot;
    bool is_via, keeps_heading;
    gear gear;
} rounder;

static bool slides(const rounder *r) {
    return r->problem->rules.drive.type == RVG_HOLONOMIC;
}

static step step_of(const rounder *r, const rvg_pose *poses, size_t i) {
    return path_step(r->problem->rules.drive.type, poses[i], poses[i + 1]);
}

static rvg_pose pose_of(const rounder *r, path_place place) {
    const rvg_pose *at = &r->way->path.poses[place.pose];
    return place.t == 0 ? *at : rvg_step_pose(r->problem->rules.drive.type, at[0], at[1], place.t);
}

/* ---- Windows ---- */

/* The first mark at or after a pose. The last pose has one. */
static size_t mark_from(const marked_path *way, size_t pose) {
    size_t low = 0;
    for (size_t high = way->marks.count - 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (way->marks.at[middle] < pose)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_marked(const marked_path *way, size_t pose) {
    return way->marks.at[mark_from(way, pose)] == pose;
}

/* Goes a length from the spot, backward if it is negative. Stops at a stop or a cusp. */
static path_place walk(const rounder *r, double length) {
    bool ahead = length > 0;
    double left = fabs(length), snap = SNAP_DISTANCE * r->robot_radius;
    size_t at = r->spot;
    while (at != (ahead ? r->way->path.count - 1 : 0) &&
           (at == r->spot || !is_marked(r->way, at))) {
        step motion = step_of(r, r->way->path.poses, ahead ? at : at - 1);
        if (!slides(r) && gear_of_step(&motion) == -r->gear) break;
        if (left < snap && motion.length > 0) break;
        if (left + snap < motion.length)
            return ahead ? (path_place){at, left / motion.length}
                         : (path_place){at - 1, 1 - left / motion.length};
        left -= motion.length;
        at = ahead ? at + 1 : at - 1;
    }
    return (path_place){at, 0};
}

static double tightness(const rounder *r, const rvg_pose *poses, size_t count) {
    objective aim = objective_of(&r->roomy);
    double penalty = 0;
    for (size_t i = 0; aim.room > 0 && i + 1 < count; i++) {
        step motion = step_of(r, poses, i);
        penalty += step_objective(&aim, &motion) - motion.length;
    }
    return penalty;
}

static bool add_poses(route *out, const rvg_pose *poses, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (!PUSH(*out, poses[i])) return false;
    return true;
}

static rvg_status measure_window(rounder *r, window *w) {
    const rvg_pose *poses = r->way->path.poses;
    const rvg_limits *limits = &r->problem->rules.limits;
    double fastest = greater(limits->speed, limits->reverse_speed);
    double room = limits->acceleration > 0 ? fastest * fastest / limits->acceleration : 0;
    w->first = w->from.pose;
    w->last = w->to.pose + (w->to.t > 0);
    for (double left = room; left >= 0 && w->first > 0;)
        left -= step_of(r, poses, --w->first).length;
    for (double left = room; left >= 0 && w->last + 1 < r->way->path.count;)
        left -= step_of(r, poses, w->last++).length;
    TRY(profile_make(&r->profile, r->problem, poses + w->first, w->last - w->first + 1));
    w->duration = profile_duration(&r->profile);

    route *old = &r->trial.poses;
    old->count = 0;
    TRY_MEMORY(PUSH(*old, pose_of(r, w->from)) &&
               add_poses(old, poses, w->from.pose + 1, w->to.pose + (w->to.t > 0)) &&
               PUSH(*old, pose_of(r, w->to)));
    w->tightness = tightness(r, old->at, old->count);
    return RVG_OK;
}

/* ---- Replacements ---- */

static double direction_of(vec motion) {
    return atan2(motion.y, motion.x);
}

/* The direction of a driven robot's motion at a heading, or the other way round. */
static double flip_in_reverse(const rounder *r, double angle) {
    return r->gear == REVERSE_GEAR ? wrap_angle(angle + PI) : angle;
}

/* It carries on the motion outside the window. With may_spin, a differential robot turns on the
 * spot at an end of the trip, where it is at rest anyway. */
static fillet_end window_end(const rounder *r, path_place place, bool is_first, double radius,
                             bool may_spin) {
    rvg_pose pose = pose_of(r, place);
    bool at_rest = place.t == 0 && (place.pose == 0 || place.pose + 1 == r->way->path.count);
    if (!slides(r))
        return (fillet_end){pose, flip_in_reverse(r, pose.theta), at_rest && may_spin ? 0 : radius};
    if (at_rest) return (fillet_end){pose, 0, 0};
    /* A corner at a via stays for its own turn, which will round it to both sides. */
    bool takes_step_before = place.t == 0 && is_first != is_marked(r->way, place.pose);
    step kept = step_of(r, r->way->path.poses, place.pose - takes_step_before);
    return (fillet_end){pose, direction_of(kept.move), kept.length > 0 ? radius : 0};
}

/* The pose that lies furthest out of the bend, which runs along the chord of its surroundings.
 * *out is the unit vector that points out of it. */
static fillet_end find_apex(const rounder *r, double radius, vec *out) {
    double reach = greater(radius / 2, r->robot_radius);
    path_place from = walk(r, -reach), to = walk(r, reach);
    vec start = position(pose_of(r, from)), along = unit(minus(position(pose_of(r, to)), start));
    rvg_pose apex = r->way->path.poses[r->spot];
    for (size_t i = from.pose + 1; !r->is_via && i <= to.pose; i++) {
        rvg_pose pose = r->way->path.poses[i];
        if (fabs(cross(along, minus(position(pose), start))) >
            fabs(cross(along, minus(position(apex), start))))
            apex = pose;
    }
    *out = cross(along, minus(position(apex), start)) > 0 ? left_of(along) : right_of(along);
    if (slides(r)) return (fillet_end){apex, direction_of(along), radius};
    if (!r->keeps_heading) apex.theta = flip_in_reverse(r, direction_of(along));
    return (fillet_end){apex, flip_in_reverse(r, apex.theta), radius};
}

/* RVG_NO_PATH if there are no such fillets. apex may be NULL. */
static rvg_status build_trial(rounder *r, fillet_end from, const fillet_end *apex, fillet_end to) {
    replacement *trial = &r->trial;
    const window *w = &trial->window;
    const rvg_pose *poses = r->way->path.poses;
    trial->poses.count = 0;
    TRY_MEMORY(add_poses(&trial->poses, poses, w->first, w->from.pose + (w->from.t > 0)) &&
               PUSH(trial->poses, from.pose));
    trial->begin = trial->poses.count - 1;
    if (apex) TRY(add_fillet(&trial->poses, r->problem, from, *apex));
    trial->apex = trial->poses.count - 1;
    TRY(add_fillet(&trial->poses, r->problem, apex ? *apex : from, to));
    trial->end = trial->poses.count;
    TRY_MEMORY(add_poses(&trial->poses, poses, w->to.pose + 1, w->last + 1));
    return RVG_OK;
}

static bool is_allowed(const rounder *r, const replacement *trial) {
    for (size_t i = trial->begin; i + 1 < trial->end; i++) {
        step motion = step_of(r, trial->poses.at, i);
        if (!can_drive(r->problem, &motion) || step_forbidden(&r->aim, &motion) ||
            !step_is_clear(&r->problem->scene, &motion, FOR_PLANNING))
            return false;
    }
    return tightness(r, trial->poses.at + trial->begin, trial->end - trial->begin) <=
           trial->window.tightness + TIGHTNESS_SLACK * r->robot_radius;
}

/* Raises *hope to what it would gain, whether or not it is allowed. */
static rvg_status try_fillets(rounder *r, fillet_end from, const fillet_end *apex, fillet_end to,
                              double *hope) {
    rvg_status status = build_trial(r, from, apex, to);
    if (status != RVG_OK) return status == RVG_NO_PATH ? RVG_OK : status;
    replacement *trial = &r->trial;
    TRY(profile_make(&r->profile, r->problem, trial->poses.at, trial->poses.count));
    trial->gain = trial->window.duration - profile_duration(&r->profile);
    *hope = greater(*hope, trial->gain);
    if (trial->gain <= r->best.gain || !is_allowed(r, trial)) return RVG_OK;
    route spare = r->best.poses;
    r->best = *trial;
    trial->poses = spare;
    return RVG_OK;
}

/* Of a holonomic robot that turns evenly all the way. */
static double even_heading(rvg_pose from, vec by, rvg_pose to) {
    double before = distance(position(from), by), after = distance(by, position(to));
    return wrap_angle(from.theta + turn_between(from, to) * before / (before + after));
}

/* The second style saves turning: a differential robot may spin at an end of the trip, and a
 * holonomic one turns evenly past the apex. */
static rvg_status try_window(rounder *r, double radius, bool second_style, double *hope) {
    const window *w = &r->trial.window;
    fillet_end from = window_end(r, w->from, true, radius, second_style);
    fillet_end to = window_end(r, w->to, false, radius, second_style);
    if (second_style && (slides(r) ? r->keeps_heading : from.radius > 0 && to.radius > 0))
        return RVG_OK;
    if (!r->is_via && !(second_style && slides(r))) TRY(try_fillets(r, from, NULL, to, hope));
    if (same_point(position(from.pose), position(r->way->path.poses[r->spot])) ||
        same_point(position(to.pose), position(r->way->path.poses[r->spot])))
        return RVG_OK;
    vec out;
    fillet_end apex = find_apex(r, radius, &out);
    vec touching = position(apex.pose);
    for (size_t i = 0; i < (r->is_via ? 1 : COUNT(pushes)); i++) {
        vec at = plus(touching, times(out, r->is_via ? 0 : pushes[i] * r->robot_radius));
        bool turns_evenly = second_style && slides(r);
        apex.pose =
            pose_at(at, turns_evenly ? even_heading(from.pose, at, to.pose) : apex.pose.theta);
        double before = r->best.gain, gain = -INFINITY;
        TRY(try_fillets(r, from, &apex, to, &gain));
        *hope = greater(*hope, gain);
        if (r->best.gain > before || (isfinite(gain) && gain <= before)) break;
    }
    return RVG_OK;
}

static rvg_status try_radius(rounder *r, double radius, double *hope) {
    int styles = r->problem->rules.drive.type == RVG_STEERED ? 1 : 2;
    for (size_t i = 0; i < COUNT(reaches); i++) {
        TRY(cancel_status(r->problem->cancel));
        double reach = reaches[i] * greater(radius, r->robot_radius);
        r->trial.window = (window){.from = walk(r, -reach), .to = walk(r, reach)};
        TRY(measure_window(r, &r->trial.window));
        for (int style = 0; style < styles; style++) TRY(try_window(r, radius, style, hope));
    }
    return RVG_OK;
}

static rvg_status apply_best(rounder *r) {
    const replacement *best = &r->best;
    const window *w = &best->window;
    rvg_path *path = &r->way->path;
    size_t kept = path->count - w->last - 1, count = w->first + best->poses.count + kept;
    if (count > path->count) {
        rvg_pose *poses = realloc(path->poses, count * sizeof *poses);
        TRY_MEMORY(poses);
        path->poses = poses;
    }
    memmove(path->poses + count - kept, path->poses + w->last + 1, kept * sizeof *path->poses);
    memcpy(path->poses + w->first, best->poses.at, best->poses.count * sizeof *path->poses);
    for (size_t k = mark_from(r->way, w->from.pose + 1); k < r->way->marks.count; k++) {
        size_t *mark = &r->way->marks.at[k];
        bool is_inside = *mark < w->to.pose + (w->to.t > 0);
        *mark = is_inside ? w->first + best->apex : *mark + count - path->count;
    }
    path->count = count;
    return RVG_OK;
}

/* ---- Slow spots ---- */

static gear gear_near(const rounder *r, size_t pose) {
    const rvg_path *path = &r->way->path;
    gear found = NO_GEAR;
    for (size_t i = pose; found == NO_GEAR && i + 1 < path->count; i++) {
        step motion = step_of(r, path->poses, i);
        found = gear_of_step(&motion);
    }
    for (size_t i = pose; found == NO_GEAR && i-- > 0;) {
        step motion = step_of(r, path->poses, i);
        found = gear_of_step(&motion);
    }
    return found;
}

/* A via that is near the spot takes its place, since no window can reach past one. */
static void begin_spot(rounder *r, size_t pose) {
    const marked_path *way = r->way;
    r->spot = pose;
    r->gear = gear_near(r, pose);
    path_place near[] = {walk(r, -r->robot_radius), walk(r, r->robot_radius)};
    for (size_t i = 0; i < COUNT(near) && !is_marked(way, r->spot); i++)
        if (near[i].t == 0 && near[i].pose + 1 < way->path.count && is_marked(way, near[i].pose))
            r->spot = near[i].pose;
    r->is_via = r->spot > 0 && r->spot + 1 < way->path.count && is_marked(way, r->spot);
    r->keeps_heading = false;
    for (size_t k = mark_from(way, r->spot); r->is_via && way->marks.at[k] == r->spot; k++)
        r->keeps_heading |= !r->request->via.at[k].asked.any_heading;
}

static rvg_status round_spot(rounder *r, slow_spot spot, bool *is_changed) {
    const rvg_rules *rules = &r->problem->rules;
    begin_spot(r, spot.pose);
    double full = slides(r) ? 0 : spot.limit / rules->limits.turn_rate;
    if (rules->limits.acceleration > 0)
        full = greater(full, spot.limit * spot.limit / rules->limits.acceleration);
    double least = WORTHWHILE_GAIN * r->robot_radius / spot.limit;
    r->best.gain = least;
    for (size_t i = 0; i < COUNT(radii); i++) {
        double radius = greater(full * radii[i], rules->drive.turning_radius), hope = -INFINITY;
        TRY(try_radius(r, radius, &hope));
        /* A tighter bend may fit where this one does not, but it is no quicker. */
        if (radius == rules->drive.turning_radius || (r->best.gain > least && hope < r->best.gain))
            break;
    }
    *is_changed = r->best.gain > least;
    return *is_changed ? apply_best(r) : RVG_OK;
}

/* Of spots that are closer than the robot's radius, the slowest stays. */
static rvg_status add_spot(rounder *r, slow_spot spot) {
    const rvg_pose *poses = r->way->path.poses;
    if (r->spots.count > 0 && distance(position(poses[LAST(r->spots).pose]),
                                       position(poses[spot.pose])) < r->robot_radius) {
        if (spot.speed >= LAST(r->spots).speed) return RVG_OK;
        r->spots.count--;
    }
    TRY_MEMORY(PUSH(r->spots, spot));
    return RVG_OK;
}

/* The poses at which the speed has a low minimum, the path's two ends among them. */
static rvg_status find_spots(rounder *r) {
    TRY(profile_make(&r->profile, r->problem, r->way->path.poses, r->way->path.count));
    const segment *at = r->profile.segments.at;
    size_t count = r->profile.segments.count;
    r->spots.count = 0;
    for (size_t i = 0; i < count; i++) {
        const segment *before = &at[i ? i - 1 : 0];
        slow_spot spot = {at[i].step, at[i].entry, lesser(before->limit, at[i].limit)};
        if (spot.speed < SLOW_SHARE * spot.limit && spot.speed <= at[i].exit &&
            (i == 0 || spot.speed < before->entry || spot.speed < before->top))
            TRY(add_spot(r, spot));
    }
    return count ? add_spot(r, (slow_spot){r->way->path.count - 1, 0, at[count - 1].limit})
                 : RVG_OK;
}

static bool is_hopeless(const rounder *r, vec place) {
    for (size_t i = 0; i < r->hopeless.count; i++)
        if (same_point(r->hopeless.at[i], place)) return true;
    return false;
}

/* From the end backward, so that a change leaves the earlier spots' indices as they are. */
static rvg_status round_spots(rounder *r, bool *any_changed) {
    TRY(find_spots(r));
    *any_changed = false;
    for (size_t i = r->spots.count, unchanged = r->way->path.count; i-- > 0;) {
        slow_spot spot = r->spots.at[i];
        if (spot.pose >= unchanged) continue;
        vec place = position(r->way->path.poses[spot.pose]);
        if (is_hopeless(r, place)) continue;
        bool is_changed;
        TRY(round_spot(r, spot, &is_changed));
        if (is_changed) unchanged = r->best.window.from.pose + 1;
        if (!is_changed) TRY_MEMORY(PUSH(r->hopeless, place));
        *any_changed |= is_changed;
    }
    return RVG_OK;
}

rvg_status round_corners(const trip_request *request, marked_path *way) {
    const planning_problem *problem = &request->problem;
    rounder r = {
        request,          problem, way, problem->scene.robot->radius, objective_of(problem),
        .roomy = *problem};
    r.roomy.rules.zones = NULL;
    r.roomy.costs = (rvg_costs){
        .alpha = 1, .reverse_factor = 1, .preferred_clearance = problem->costs.preferred_clearance};
    rvg_status status = RVG_OK;
    bool any_changed = true;
    for (int pass = 0; status == RVG_OK && any_changed && pass < MAX_PASSES; pass++)
        status = round_spots(&r, &any_changed);
    profile_free(&r.profile);
    free(r.spots.at);
    free(r.hopeless.at);
    free(r.trial.poses.at);
    free(r.best.poses.at);
    return status;
}
