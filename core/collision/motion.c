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

/* One convex piece of the robot and one wall. Positions are relative to the motion's start. */
typedef struct {
    const step *motion;
    double chord;      /* its length */
    vec ahead;         /* its direction */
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
    vec at = step_offset(pair->motion, t);
    return (snapshot){t, at, facing, rotate_back(minus(pair->a, at), facing),
                      rotate_back(minus(pair->b, at), facing)};
}

static vec facing_at(const wall_pair *pair, double t, vec unturned) {
    return pair->motion->turn == 0 ? unturned
                                   : rotation(pair->motion->from.theta + pair->motion->turn * t);
}

/* Whether a gap stays positive between two values, if it sags below their chord by at most
 * 4 bend t (1 - t). Where the chord is steep, that parabola is least at an end. */
static inline bool stays_open(double first, double last, double bend) {
    double least = lesser(first, last);
    if (least > bend) return true;
    double sag = greater(0, 4 * bend - fabs(last - first));
    return least > 0 && 16 * bend * least > sag * sag;
}

/* Whether an axis that is fixed to the floor separates the pair from m0 to m1. */
static bool apart_on_floor_axis(const wall_pair *pair, const snapshot *m0, const snapshot *m1,
                                vec axis) {
    double a = dot(axis, pair->a), b = dot(axis, pair->b);
    span wall_at = {lesser(a, b) - pair->clear, greater(a, b) + pair->clear};
    double from = dot(axis, m0->at), to = dot(axis, m1->at);
    span first = piece_along(pair->piece, rotate_back(axis, m0->facing));
    double above = from + first.low - wall_at.high, below = wall_at.low - from - first.high;
    if (above <= 0 && below <= 0) return false;
    span last =
        pair->motion->turn == 0 ? first : piece_along(pair->piece, rotate_back(axis, m1->facing));
    double bend = step_bend(pair->motion, m1->t - m0->t, pair->piece->radius);
    return above > 0 ? stays_open(above, to + last.low - wall_at.high, bend)
                     : stays_open(below, wall_at.low - to - last.high, bend);
}

/* Whether an end of the wall stays outside a side, on its track from first to last. */
static bool stays_beyond(const wall_pair *pair, const side *s, vec first, vec last, double share) {
    double offset = s->offset + pair->clear,
           far = sqrt(greater(dot(first, first), dot(last, last)));
    return stays_open(dot(s->normal, first) - offset, dot(s->normal, last) - offset,
                      step_bend_seen(pair->motion, share, far));
}

/* Whether one of the piece's sides, which turn with the robot, separates the pair. */
static bool apart_on_own_side(const wall_pair *pair, const snapshot *m0, const snapshot *m1) {
    for (const side *s = pair->piece->sides; s < pair->piece->sides + pair->piece->count; s++) {
        double nearest = lesser(lesser(dot(s->normal, m0->a), dot(s->normal, m0->b)),
                                lesser(dot(s->normal, m1->a), dot(s->normal, m1->b)));
        if (nearest - s->offset > pair->clear &&
            stays_beyond(pair, s, m0->a, m1->a, m1->t - m0->t) &&
            stays_beyond(pair, s, m0->b, m1->b, m1->t - m0->t))
            return true;
    }
    return false;
}

typedef struct {
    vec gap;    /* between the nearest points, in the robot's frame; zero if they overlap */
    vec vertex; /* the piece's nearest */
} approach;

static approach closest_approach(const wall_pair *pair, const snapshot *m) {
    const piece *p = pair->piece;
    approach best = {0};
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
    if (pair->chord > 0 && apart_on_floor_axis(pair, m0, m1, left_of(pair->ahead))) return true;
    double t = (m0->t + m1->t) / 2;
    snapshot middle = snapshot_at(pair, t, facing_at(pair, t, m0->facing));
    approach near = closest_approach(pair, &middle);
    double gap = norm(near.gap);
    if (gap < pair->hit || depth == MAX_DEPTH) return false;
    double sweep = (pair->motion->length + pair->piece->radius * fabs(pair->motion->turn)) *
                   (m1->t - m0->t) / 2;
    if (gap - sweep >= pair->clear) return true;
    if (apart_on_floor_axis(pair, m0, m1, rotate(times(near.gap, 1 / gap), middle.facing)))
        return true;
    vec chord = minus(plus(m1->at, rotate(near.vertex, m1->facing)),
                      plus(m0->at, rotate(near.vertex, m0->facing)));
    if (pair->motion->turn != 0 && apart_on_floor_axis(pair, m0, m1, left_of(unit(chord))))
        return true;
    return interval_is_clear(pair, m0, &middle, depth + 1) &&
           interval_is_clear(pair, &middle, m1, depth + 1);
}

/* What the checks of one step against all walls have in common. */
typedef struct {
    wall_pair pair;
    const rvg_robot *robot;
    vec first, last; /* the facings at the ends */
    box extent;      /* with x along the chord */
} step_check;

/* How far the robot reaches from the chord. */
static double reach_of(const rvg_robot *robot, const step *motion) {
    return robot->radius * REACH + step_bend(motion, 1, 0);
}

box robot_extent(const rvg_robot *robot, const step *motion, vec ahead, vec first, vec last) {
    box ends = box_union(box_rotated(robot->core.bounds, rotate_back(first, ahead)),
                         box_rotated(robot->core.bounds, rotate_back(last, ahead)));
    double margin =
        robot->padding + (REACH - 1) * robot->radius + step_bend(motion, 1, robot->radius);
    return box_intersection(box_grown(ends, margin), box_grown((box){0}, reach_of(robot, motion)));
}

static void begin_check(step_check *check, const rvg_robot *robot, const step *motion,
                        strictness level) {
    /* The band of FOR_POSES has no width, so halving a motion might never end. */
    assert(level != FOR_POSES || (motion->length == 0 && motion->turn == 0));
    wall_pair *pair = &check->pair;
    pair->motion = motion;
    pair->chord = norm(motion->move);
    pair->ahead = pair->chord > 0 ? times(motion->move, 1 / pair->chord) : (vec){1, 0};
    pair->clear = robot->padding + UNDECIDED_GAP[level].low * robot->touch;
    pair->hit = robot->padding + UNDECIDED_GAP[level].high * robot->touch;
    check->robot = robot;
    check->first = rotation(motion->from.theta);
    check->last = facing_at(pair, 1, check->first);
    check->extent = robot_extent(robot, motion, pair->ahead, check->first, check->last);
}

/* The part of the motion in which the wall's box meets the robot's. */
static span when_near(const step_check *check) {
    const wall_pair *pair = &check->pair;
    box ends = box_of(rotate_back(pair->a, pair->ahead), rotate_back(pair->b, pair->ahead));
    if (ends.low.y > check->extent.high.y || ends.high.y < check->extent.low.y) return EMPTY_SPAN;
    double from = ends.low.x - check->extent.high.x, to = ends.high.x - check->extent.low.x;
    if (from > pair->chord || to < 0) return EMPTY_SPAN;
    if (pair->chord < 2 * check->robot->radius) return (span){0, 1}; /* its facings are at hand */
    return (span){greater(0, from / pair->chord), lesser(1, to / pair->chord)};
}

static inline bool wall_is_clear(step_check *check, const wall *w) {
    wall_pair *pair = &check->pair;
    pair->a = minus(w->a, position(pair->motion->from));
    pair->b = minus(w->b, position(pair->motion->from));
    span when = when_near(check);
    if (when.low > when.high) return true;
    pair->normal = w->normal;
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
    step_check check;
    begin_check(&check, robot, motion, level);
    return !wall_is_clear(&check, w);
}

const wall *step_obstruction(const wall_index *index, const rvg_robot *robot, const step *motion,
                             strictness level) {
    strip near =
        strip_along(index, position(motion->from), position(motion->to), reach_of(robot, motion));
    const wall *w = strip_next_wall(&near);
    if (!w) return NULL;
    step_check check;
    begin_check(&check, robot, motion, level);
    while (w && wall_is_clear(&check, w)) w = strip_next_wall(&near);
    return w;
}

bool step_is_clear(const rvg_scene *scene, const step *motion, strictness level) {
    for (int k = 0; k < wall_set_count(scene); k++)
        if (step_obstruction(wall_set(scene, k), scene->robot, motion, level)) return false;
    return true;
}

rvg_status pose_status(const rvg_scene *scene, rvg_pose pose, strictness level) {
    vec inner = inner_point(scene->robot, pose);
    point_location where = scene_locate(scene, inner);
    if (where == OUT_OF_BOUNDS) return RVG_OUTSIDE_BOUNDARY;
    return where == IN_THE_OPEN && motion_is_clear(scene, pose, pose, level) ? RVG_OK
                                                                             : RVG_IN_COLLISION;
}

bool can_spin(const rvg_scene *scene, vec p) {
    return scene_disc_is_clear(scene, p, scene->robot->radius);
}
