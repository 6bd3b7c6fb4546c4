/* For each wall and convex piece, an interval of the motion is proved clear by an axis that keeps
 * them apart throughout. Seen from the floor or from the robot, every point's track stays within a
 * known bend of its chord, so the interval's two ends decide. An interval without such an axis is
 * halved, until its middle pose collides or the bend is too small to matter. */
#include "core/collision/motion.h"

#include <assert.h>

/* After this many halvings an interval is shorter than a double can tell, and counts as a hit. */
#define MAX_DEPTH 60

/* Walls are looked at up to this many radii from the origin's track; the excess is for rounding. */
#define REACH 1.001

/* In touches beyond the padding: a gap above `high` is surely clear, one below `low` is surely a
 * hit, and one between may be judged either way, which is what lets the halving end. */
static const span UNDECIDED_GAP[] = {
    [FOR_POSES] = {0.3, 0.3}, [FOR_PLANNING] = {0.125, 0.25}, [FOR_VERDICTS] = {0.015, 0.1}};

/* One convex piece of the robot and one wall, with positions relative to the start of the motion.
 */
typedef struct {
    step motion;
    double chord;
    double clear, hit; /* distances from the core: more is clear, and less is a hit */
    const piece *piece;
    vec a, b, normal;
} wall_pair;

/* The pair at one time. */
typedef struct {
    double t;
    vec at, facing;
    vec a, b; /* the wall, in the robot's frame */
} snapshot;

static snapshot snapshot_at(const wall_pair *pair, double t, vec facing) {
    vec at = step_offset(&pair->motion, t);
    return (snapshot){t, at, facing, rotate_back(minus(pair->a, at), facing),
                      rotate_back(minus(pair->b, at), facing)};
}

static vec facing_at(const wall_pair *pair, double t, vec unturned) {
    return pair->motion.turn == 0 ? unturned
                                  : rotation(pair->motion.from.theta + pair->motion.turn * t);
}

/* Whether an axis that is fixed to the floor separates the pair from m0 to m1. */
static bool apart_on_floor_axis(const wall_pair *pair, const snapshot *m0, const snapshot *m1,
                                vec axis) {
    double turn = pair->motion.turn * (m1->t - m0->t);
    double need = pair->clear + step_bend(&pair->motion, m1->t - m0->t, pair->piece->radius);
    span first = piece_along(pair->piece, rotate_back(axis, m0->facing));
    span last = turn == 0 ? first : piece_along(pair->piece, rotate_back(axis, m1->facing));
    double from = dot(axis, m0->at), to = dot(axis, m1->at);
    double a = dot(axis, pair->a), b = dot(axis, pair->b);
    return lesser(from + first.low, to + last.low) - greater(a, b) > need ||
           lesser(a, b) - greater(from + first.high, to + last.high) > need;
}

/* The same for the normals of the piece's sides, which turn with the robot. */
static bool apart_on_own_side(const wall_pair *pair, const snapshot *m0, const snapshot *m1) {
    double need = pair->clear;
    if (pair->motion.turn != 0) {
        double far = sqrt(greater(greater(dot(m0->a, m0->a), dot(m0->b, m0->b)),
                                  greater(dot(m1->a, m1->a), dot(m1->b, m1->b))));
        need += step_bend_seen(&pair->motion, m1->t - m0->t, far);
    }
    for (const side *s = pair->piece->sides; s < pair->piece->sides + pair->piece->count; s++) {
        double nearest = lesser(lesser(dot(s->normal, m0->a), dot(s->normal, m0->b)),
                                lesser(dot(s->normal, m1->a), dot(s->normal, m1->b)));
        if (nearest - s->offset > need) return true;
    }
    return false;
}

typedef struct {
    vec gap;    /* between the nearest points, in the robot's frame; zero if they overlap */
    vec vertex; /* the piece's nearest */
} approach;

static approach closest_approach(const wall_pair *pair, const snapshot *m) {
    const piece *p = pair->piece;
    approach best = {{0, 0}, {0, 0}};
    vec normal = rotate_back(pair->normal, m->facing);
    span across = piece_along(p, normal);
    bool apart = dot(normal, m->a) < across.low || dot(normal, m->a) > across.high;
    for (int i = 0; !apart && i < p->count; i++)
        apart = lesser(dot(p->sides[i].normal, m->a), dot(p->sides[i].normal, m->b)) >
                p->sides[i].offset;
    if (!apart) return best;
    double least = INFINITY, least_vertex = INFINITY;
    for (int i = 0; i < p->count; i++) {
        vec v = p->sides[i].at, next = p->sides[i + 1 < p->count ? i + 1 : 0].at;
        vec gaps[] = {from_segment(v, m->a, m->b), from_segment(m->a, v, next),
                      from_segment(m->b, v, next)};
        if (dot(gaps[0], gaps[0]) < least_vertex) {
            least_vertex = dot(gaps[0], gaps[0]);
            best.vertex = v;
        }
        for (int k = 0; k < 3; k++) {
            if (dot(gaps[k], gaps[k]) >= least) continue;
            least = dot(gaps[k], gaps[k]);
            best.gap = gaps[k];
        }
    }
    return best;
}

static bool interval_is_clear(const wall_pair *pair, const snapshot *m0, const snapshot *m1,
                              int depth) {
    if (apart_on_floor_axis(pair, m0, m1, pair->normal) || apart_on_own_side(pair, m0, m1))
        return true;
    if (pair->chord > 0 &&
        apart_on_floor_axis(pair, m0, m1, times(left_of(pair->motion.move), 1 / pair->chord)))
        return true;
    double t = (m0->t + m1->t) / 2;
    snapshot middle = snapshot_at(pair, t, facing_at(pair, t, m0->facing));
    approach near = closest_approach(pair, &middle);
    double gap = norm(near.gap);
    if (gap < pair->hit || depth == MAX_DEPTH) return false;
    double sweep =
        (pair->motion.length + pair->piece->radius * fabs(pair->motion.turn)) * (m1->t - m0->t) / 2;
    if (gap - sweep >= pair->clear) return true;
    if (apart_on_floor_axis(pair, m0, m1, rotate(times(near.gap, 1 / gap), middle.facing)))
        return true;
    vec chord = minus(plus(m1->at, rotate(near.vertex, m1->facing)),
                      plus(m0->at, rotate(near.vertex, m0->facing)));
    if (pair->motion.turn != 0 && apart_on_floor_axis(pair, m0, m1, left_of(unit(chord))))
        return true;
    return interval_is_clear(pair, m0, &middle, depth + 1) &&
           interval_is_clear(pair, &middle, m1, depth + 1);
}

/* What the checks of one step against all walls have in common. */
typedef struct {
    wall_pair pair;
    const rvg_robot *robot;
    vec ahead;       /* along the chord */
    double reach;    /* of any point of the robot, from the chord */
    vec first, last; /* the facings at the ends; zero until a wall is near */
} step_check;

static inline step_check begin_check(const rvg_robot *robot, const step *motion, strictness level) {
    /* The band of FOR_POSES has no width, so halving a motion might never end. */
    assert(level != FOR_POSES || (motion->length == 0 && motion->turn == 0));
    double chord = norm(motion->move);
    return (step_check){.pair = {.motion = *motion,
                                 .chord = chord,
                                 .clear = robot->padding + UNDECIDED_GAP[level].low * robot->touch,
                                 .hit = robot->padding + UNDECIDED_GAP[level].high * robot->touch},
                        .robot = robot,
                        .ahead = chord > 0 ? unit(motion->move) : (vec){1, 0},
                        .reach = robot->radius * REACH + step_bend(motion, 1, 0)};
}

/* The part of the motion in which the wall is within reach along and across the chord. */
static span when_near(const step_check *check) {
    const wall_pair *pair = &check->pair;
    double a = cross(check->ahead, pair->a), b = cross(check->ahead, pair->b), reach = check->reach;
    if (lesser(a, b) > reach || greater(a, b) < -reach) return EMPTY_SPAN;
    a = dot(check->ahead, pair->a);
    b = dot(check->ahead, pair->b);
    double from = lesser(a, b) - reach, to = greater(a, b) + reach;
    if (from > pair->chord || to < 0) return EMPTY_SPAN;
    if (pair->chord < 2 * reach) return (span){0, 1};
    return (span){greater(0, from / pair->chord), lesser(1, to / pair->chord)};
}

static bool wall_is_clear(step_check *check, const wall *w) {
    wall_pair *pair = &check->pair;
    pair->a = minus(w->a, position(pair->motion.from));
    pair->b = minus(w->b, position(pair->motion.from));
    pair->normal = w->normal;
    span when = when_near(check);
    if (when.low > when.high) return true;
    if (check->first.x == 0 && check->first.y == 0) {
        check->first = rotation(pair->motion.from.theta);
        check->last = facing_at(pair, 1, check->first);
    }
    snapshot m0 = snapshot_at(
        pair, when.low, when.low == 0 ? check->first : facing_at(pair, when.low, check->first));
    snapshot m1 = snapshot_at(
        pair, when.high, when.high == 1 ? check->last : facing_at(pair, when.high, check->first));
    const solid *core = &check->robot->core;
    for (size_t i = 0; i < core->pieces.count; i++) {
        pair->piece = &core->pieces.at[i];
        if (!interval_is_clear(pair, &m0, &m1, 0)) return false;
    }
    return true;
}

bool wall_blocks_step(const wall *w, const rvg_robot *robot, const step *motion, strictness level) {
    step_check check = begin_check(robot, motion, level);
    return !wall_is_clear(&check, w);
}

const wall *step_obstruction(const wall_index *index, const rvg_robot *robot, const step *motion,
                             strictness level) {
    step_check check = begin_check(robot, motion, level);
    strip near = strip_along(index, position(motion->from), position(motion->to), check.reach);
    for (const wall *w; (w = strip_next_wall(&near));)
        if (!wall_is_clear(&check, w)) return w;
    return NULL;
}

bool step_is_clear(const rvg_scene *scene, const step *motion, strictness level) {
    for (int k = 0; k < wall_set_count(scene); k++)
        if (step_obstruction(wall_set(scene, k), scene->robot, motion, level)) return false;
    return true;
}

rvg_status pose_status(const rvg_scene *scene, rvg_pose pose, strictness level) {
    vec inner = plus(position(pose), rotate(scene->robot->inner, rotation(pose.theta)));
    point_location where = scene_locate(scene, inner);
    if (where == OUT_OF_BOUNDS) return RVG_OUTSIDE_BOUNDARY;
    return where == IN_THE_OPEN && motion_is_clear(scene, pose, pose, level) ? RVG_OK
                                                                             : RVG_IN_COLLISION;
}

bool can_spin(const rvg_scene *scene, vec p) {
    return scene_disc_is_clear(scene, p, scene->robot->radius);
}
