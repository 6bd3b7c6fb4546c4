#include "core/trip/bend.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/optimize/optimize.h"
#include "core/trip/fillet.h"

/* How far the apex is pushed out of the corner, in the robot's radii. */
static const double pushes[] = {0.02, 0.12, 0.4};
/* In the robot's radii. A window's end moves this far to an existing pose. */
#define SNAP_DISTANCE 0.05
/* In the robot's radii: how much more the penalty for a tight passage may come to. */
#define TIGHTNESS_SLACK 1e-3

bender bender_for(trip_draft draft) {
    const planning_problem *problem = &draft.request->problem;
    return (bender){.request = draft.request,
                    .problem = problem,
                    .way = draft.way,
                    .any_goal_heading = draft.any_goal_heading,
                    .robot_radius = problem->scene.robot->radius,
                    .aim = objective_of(problem)};
}

void bender_free(bender *b) {
    profile_free(&b->profile);
    free(b->trial.poses.at);
    free(b->best.poses.at);
}

static step step_of(const bender *b, const rvg_pose *poses, size_t i) {
    return path_step(b->problem->rules.drive.type, poses[i], poses[i + 1]);
}

static rvg_pose pose_of(const bender *b, path_place place) {
    const rvg_pose *at = &b->way->path.poses[place.pose];
    return place.t == 0 ? *at : rvg_step_pose(b->problem->rules.drive.type, at[0], at[1], place.t);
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

/* Goes a length from the focus, backward if it is negative. Stops at a stop or a cusp. */
static path_place walk(const bender *b, double length) {
    bool ahead = length > 0;
    double left = fabs(length), snap = SNAP_DISTANCE * b->robot_radius;
    size_t at = b->focus;
    while (at != (ahead ? b->way->path.count - 1 : 0) &&
           (at == b->focus || !is_marked(b->way, at))) {
        step motion = bender_step(b, ahead ? at : at - 1);
        if (!is_holonomic(b->problem) && gear_of_step(&motion) == -b->gear) break;
        if (left < snap && motion.length > 0) break;
        if (left + snap < motion.length)
            return ahead ? (path_place){at, left / motion.length}
                         : (path_place){at - 1, 1 - left / motion.length};
        left -= motion.length;
        at = ahead ? at + 1 : at - 1;
    }
    return (path_place){at, 0};
}

static bool is_end(const bender *b, path_place place) {
    return place.t == 0 && (place.pose == 0 || place.pose + 1 == b->way->path.count);
}

/* As walk, but leaves out a turn on the spot at another via, which that via's own bend rounds. */
static path_place window_limit(const bender *b, double length) {
    path_place place = walk(b, length);
    if (place.t > 0 || is_end(b, place) || !is_marked(b->way, place.pose)) return place;
    while (place.pose > b->focus && bender_step(b, place.pose - 1).length == 0) place.pose--;
    while (place.pose < b->focus && bender_step(b, place.pose).length == 0) place.pose++;
    return place;
}

/* The penalty for passing nearer to the walls than is preferred, which a duration leaves out. */
static double tightness(const bender *b, const rvg_pose *poses, size_t count) {
    if (b->aim.room == 0) return 0;
    planning_problem plain = *b->problem;
    plain.rules.zones = NULL;
    plain.costs = (rvg_costs){
        .alpha = 1, .reverse_factor = 1, .preferred_clearance = plain.costs.preferred_clearance};
    objective aim = objective_of(&plain);
    double penalty = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        step motion = step_of(b, poses, i);
        penalty += step_objective(&aim, &motion) - motion.length;
    }
    return penalty;
}

static rvg_status price_of(bender *b, const rvg_pose *poses, size_t count, double *price) {
    if (b->problem->costs.minimize_time) {
        TRY(profile_make(&b->profile, b->problem, poses, count));
        *price = profile_duration(&b->profile);
        return RVG_OK;
    }
    *price = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        step motion = step_of(b, poses, i);
        *price += step_objective(&b->aim, &motion);
    }
    return RVG_OK;
}

static bool add_poses(route *out, const rvg_pose *poses, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (!PUSH(*out, poses[i])) return false;
    return true;
}

static rvg_status measure_window(bender *b, bend_window *w) {
    const rvg_pose *poses = b->way->path.poses;
    const rvg_limits *limits = &b->problem->rules.limits;
    double fastest = greater(limits->speed, limits->reverse_speed);
    double room = limits->acceleration > 0 ? fastest * fastest / limits->acceleration : 0;
    w->first = w->from.pose;
    w->last = w->to.pose + (w->to.t > 0);
    for (double left = room; left >= 0 && w->first > 0;)
        left -= step_of(b, poses, --w->first).length;
    for (double left = room; left >= 0 && w->last + 1 < b->way->path.count;)
        left -= step_of(b, poses, w->last++).length;
    TRY(price_of(b, poses + w->first, w->last - w->first + 1, &w->price));

    route *old = &b->trial.poses;
    old->count = 0;
    TRY_MEMORY(PUSH(*old, pose_of(b, w->from)) &&
               add_poses(old, poses, w->from.pose + 1, w->to.pose + (w->to.t > 0)) &&
               PUSH(*old, pose_of(b, w->to)));
    w->tightness = tightness(b, old->at, old->count);
    return RVG_OK;
}

/* ---- Bends ---- */

static double direction_of(vec motion) {
    return atan2(motion.y, motion.x);
}

/* The direction of a driven robot's motion at a heading, or the other way round. */
static double flip_in_reverse(const bender *b, double angle) {
    return b->gear == REVERSE_GEAR ? wrap_angle(angle + PI) : angle;
}

/* Slow as it is near an end of the trip, the robot loses nothing by a tight arc there: the one on
 * which it reaches its turn rate and its acceleration at once. */
static double radius_from_rest(const bender *b, double radius) {
    const rvg_rules *rules = &b->problem->rules;
    if (!b->problem->costs.minimize_time || rules->limits.acceleration == 0) return radius;
    double tight = rules->limits.acceleration / (rules->limits.turn_rate * rules->limits.turn_rate);
    return greater(lesser(radius, tight), rules->drive.turning_radius);
}

/* The fillet's end at one end of the window, in the direction of the motion just outside it. */
static fillet_end window_end(const bender *b, path_place place, bool is_first, double radius) {
    rvg_pose pose = pose_of(b, place);
    if (b->any_goal_heading && place.pose + 1 == b->way->path.count)
        return (fillet_end){pose, 0, 0, true};
    if (is_end(b, place)) radius = radius_from_rest(b, radius);
    if (!is_holonomic(b->problem))
        return (fillet_end){pose, flip_in_reverse(b, pose.theta), radius, false};
    if (is_end(b, place)) return (fillet_end){pose, 0, 0, false};
    /* A corner at a via stays for its own turn, which will round it to both sides. */
    bool takes_step_before = place.t == 0 && is_first != is_marked(b->way, place.pose);
    step kept = bender_step(b, place.pose - takes_step_before);
    return (fillet_end){pose, direction_of(kept.move), kept.length > 0 ? radius : 0, false};
}

/* The pose near the focus that lies furthest from the chord across it, with that chord's direction.
 * *out is the unit vector from the chord toward it. */
static fillet_end find_apex(const bender *b, double radius, vec *out) {
    double reach = greater(radius / 2, b->robot_radius);
    path_place from = walk(b, -reach), to = walk(b, reach);
    vec start = position(pose_of(b, from)), along = unit(minus(position(pose_of(b, to)), start));
    rvg_pose apex = b->way->path.poses[b->focus];
    for (size_t i = from.pose + 1; !b->is_via && i <= to.pose; i++) {
        rvg_pose pose = b->way->path.poses[i];
        if (fabs(cross(along, minus(position(pose), start))) >
            fabs(cross(along, minus(position(apex), start))))
            apex = pose;
    }
    *out = cross(along, minus(position(apex), start)) > 0 ? left_of(along) : right_of(along);
    if (is_holonomic(b->problem)) return (fillet_end){apex, direction_of(along), radius, false};
    if (!b->keeps_heading) apex.theta = flip_in_reverse(b, direction_of(along));
    return (fillet_end){apex, flip_in_reverse(b, apex.theta), radius, false};
}

/* RVG_NO_PATH if there are no such fillets. apex may be NULL. */
static rvg_status build_trial(bender *b, fillet_end from, const fillet_end *apex, fillet_end to) {
    bend *trial = &b->trial;
    const bend_window *w = &trial->window;
    const rvg_pose *poses = b->way->path.poses;
    trial->poses.count = 0;
    TRY_MEMORY(add_poses(&trial->poses, poses, w->first, w->from.pose + (w->from.t > 0)) &&
               PUSH(trial->poses, from.pose));
    trial->begin = trial->poses.count - 1;
    if (apex) TRY(add_fillet(&trial->poses, b->problem, from, *apex));
    trial->apex = trial->poses.count - 1;
    TRY(add_fillet(&trial->poses, b->problem, apex ? *apex : from, to));
    trial->end = trial->poses.count;
    TRY_MEMORY(add_poses(&trial->poses, poses, w->to.pose + 1, w->last + 1));
    return RVG_OK;
}

static bool is_allowed(const bender *b, const bend *trial) {
    for (size_t i = trial->begin; i + 1 < trial->end; i++) {
        step motion = step_of(b, trial->poses.at, i);
        if (!can_drive(b->problem, &motion) || step_forbidden(&b->aim, &motion) ||
            !step_is_clear(&b->problem->scene, &motion, FOR_PLANNING))
            return false;
    }
    return tightness(b, trial->poses.at + trial->begin, trial->end - trial->begin) <=
           trial->window.tightness + TIGHTNESS_SLACK * b->robot_radius;
}

/* Raises *potential to what it would gain, whether or not it is allowed. */
static rvg_status try_fillets(bender *b, fillet_end from, const fillet_end *apex, fillet_end to,
                              double *potential) {
    rvg_status status = build_trial(b, from, apex, to);
    if (status != RVG_OK) return status == RVG_NO_PATH ? RVG_OK : status;
    bend *trial = &b->trial;
    double price;
    TRY(price_of(b, trial->poses.at, trial->poses.count, &price));
    trial->gain = trial->window.price - price;
    *potential = greater(*potential, trial->gain);
    if (trial->gain <= b->best.gain || !is_allowed(b, trial)) return RVG_OK;
    route spare = b->best.poses;
    b->best = *trial;
    trial->poses = spare;
    return RVG_OK;
}

/* The heading at `by` of a holonomic robot that turns evenly all the way. */
static double even_heading(rvg_pose from, vec by, rvg_pose to) {
    double before = distance(position(from), by), after = distance(by, position(to));
    return wrap_angle(from.theta + turn_between(from, to) * before / (before + after));
}

/* With turns_evenly, a holonomic robot does not keep the heading that it has at the apex. */
static rvg_status try_apex(bender *b, fillet_end from, fillet_end to, double radius,
                           bool turns_evenly, double *potential) {
    vec out;
    fillet_end apex = find_apex(b, radius, &out);
    rvg_pose touching = apex.pose;
    for (size_t i = 0; i < (b->is_via ? 1 : sizeof pushes / sizeof *pushes); i++) {
        double push = b->is_via ? 0 : pushes[i] * b->robot_radius;
        vec at = plus(position(touching), times(out, push));
        apex.pose =
            pose_at(at, turns_evenly ? even_heading(from.pose, at, to.pose) : touching.theta);
        double before = b->best.gain, gain = -INFINITY;
        TRY(try_fillets(b, from, &apex, to, &gain));
        *potential = greater(*potential, gain);
        /* A further push only helps where this one was in the way of a wall. */
        if (b->best.gain > before || (isfinite(gain) && gain <= before)) break;
    }
    return RVG_OK;
}

static rvg_status try_between(bender *b, fillet_end from, fillet_end to, double radius,
                              bool by_apex, double *potential) {
    if (!b->is_via) TRY(try_fillets(b, from, NULL, to, potential));
    vec focus = position(b->way->path.poses[b->focus]);
    if (!(by_apex || b->is_via) || same_point(position(from.pose), focus) ||
        same_point(position(to.pose), focus))
        return RVG_OK;
    TRY(try_apex(b, from, to, radius, false, potential));
    return is_holonomic(b->problem) && !b->keeps_heading
               ? try_apex(b, from, to, radius, true, potential)
               : RVG_OK;
}

/* Whether a bend may turn on the spot here. At an end of the trip the robot is at rest, so that
 * needs no extra stop. But only a duration prices such a turn; otherwise it must exist already. */
static bool may_spin(const bender *b, path_place place) {
    return b->problem->rules.drive.type == RVG_DIFFERENTIAL && is_end(b, place) &&
           (b->problem->costs.minimize_time ||
            bender_step(b, place.pose ? place.pose - 1 : 0).length == 0);
}

rvg_status try_bends(bender *b, double radius, span reach, bool by_apex, double *potential) {
    TRY(cancel_status(b->problem->cancel));
    bend_window w = {.from = window_limit(b, reach.low), .to = window_limit(b, reach.high)};
    TRY(measure_window(b, &w));
    b->trial.window = w;
    fillet_end from = window_end(b, w.from, true, radius), to = window_end(b, w.to, false, radius);
    TRY(try_between(b, from, to, radius, by_apex, potential));
    bool spins_first = may_spin(b, w.from), spins_last = may_spin(b, w.to) && !to.any_heading;
    if (spins_first) from.radius = 0;
    if (spins_last) to.radius = 0;
    return spins_first || spins_last ? try_between(b, from, to, radius, by_apex, potential)
                                     : RVG_OK;
}

rvg_status apply_bend(bender *b) {
    const bend *best = &b->best;
    const bend_window *w = &best->window;
    rvg_path *path = &b->way->path;
    size_t kept = path->count - w->last - 1, count = w->first + best->poses.count + kept;
    if (count > path->count) {
        rvg_pose *poses = realloc(path->poses, count * sizeof *poses);
        TRY_MEMORY(poses);
        path->poses = poses;
    }
    memmove(path->poses + count - kept, path->poses + w->last + 1, kept * sizeof *path->poses);
    memcpy(path->poses + w->first, best->poses.at, best->poses.count * sizeof *path->poses);
    for (size_t k = mark_from(b->way, w->from.pose + 1); k < b->way->marks.count; k++) {
        size_t *mark = &b->way->marks.at[k];
        bool is_inside = *mark < w->to.pose + (w->to.t > 0);
        *mark = is_inside ? w->first + best->apex : *mark + count - path->count;
    }
    path->count = count;
    return RVG_OK;
}

/* ---- The focus ---- */

static gear gear_near(const bender *b, size_t pose) {
    const rvg_path *path = &b->way->path;
    rvg_drive_type drive = b->problem->rules.drive.type;
    gear found = NO_GEAR;
    for (size_t i = pose; found == NO_GEAR && i + 1 < path->count; i++)
        found = gear_leaving(drive, path->poses, i);
    for (size_t i = pose; found == NO_GEAR && i-- > 0;) found = gear_leaving(drive, path->poses, i);
    return found;
}

/* A via that is near the pose takes its place, since no window can reach past one. */
void bender_focus(bender *b, size_t pose, double least_gain) {
    const marked_path *way = b->way;
    b->focus = pose;
    b->best.gain = least_gain;
    b->gear = gear_near(b, pose);
    path_place near[] = {walk(b, -b->robot_radius), walk(b, b->robot_radius)};
    for (size_t i = 0; i < 2 && !is_marked(way, b->focus); i++)
        if (near[i].t == 0 && near[i].pose + 1 < way->path.count && is_marked(way, near[i].pose))
            b->focus = near[i].pose;
    b->is_via = b->focus > 0 && b->focus + 1 < way->path.count && is_marked(way, b->focus);
    b->keeps_heading = false;
    for (size_t k = mark_from(way, b->focus); b->is_via && way->marks.at[k] == b->focus; k++)
        b->keeps_heading |= !b->request->via.at[k].asked.any_heading;
}
