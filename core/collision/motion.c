/* For each wall and convex piece, an interval of the motion is proved clear by an axis that keeps
 * them apart throughout. Seen from the floor or from the robot, every point's track stays within a
 * known bend of its chord, so the interval's two ends decide. An interval without such an axis is
 * halved, until its middle pose collides or the bend is too small to matter. */
#include "core/collision/motion.h"

#define MAX_DEPTH 60

/* Relative to the start of the motion. */
typedef struct {
    step motion;
    double chord;
    double clear, hit; /* distances from the core: more is clear, and less is a hit */
    const piece *piece;
    vec a, b, normal;
} encounter;

typedef struct {
    double t;
    vec at, facing;
    vec a, b; /* the wall, in the robot's frame */
} moment;

static moment moment_at(const encounter *e, double t, vec facing) {
    vec at = step_offset(&e->motion, t);
    return (moment){t, at, facing, rotate_back(minus(e->a, at), facing),
                    rotate_back(minus(e->b, at), facing)};
}

static vec facing_at(const encounter *e, double t, vec unturned) {
    return e->motion.turn == 0 ? unturned : rotation(e->motion.from.theta + e->motion.turn * t);
}

static bool apart_on_floor_axis(const encounter *e, const moment *m0, const moment *m1, vec axis) {
    double turn = e->motion.turn * (m1->t - m0->t);
    double need = e->clear + step_bend(&e->motion, m1->t - m0->t, e->piece->radius);
    span first = piece_along(e->piece, rotate_back(axis, m0->facing));
    span last = turn == 0 ? first : piece_along(e->piece, rotate_back(axis, m1->facing));
    double from = dot(axis, m0->at), to = dot(axis, m1->at);
    double a = dot(axis, e->a), b = dot(axis, e->b);
    return lesser(from + first.low, to + last.low) - greater(a, b) > need ||
           lesser(a, b) - greater(from + first.high, to + last.high) > need;
}

static bool apart_on_own_side(const encounter *e, const moment *m0, const moment *m1) {
    double need = e->clear;
    if (e->motion.turn != 0) {
        double far = sqrt(greater(greater(dot(m0->a, m0->a), dot(m0->b, m0->b)),
                                  greater(dot(m1->a, m1->a), dot(m1->b, m1->b))));
        need += step_bend_seen(&e->motion, m1->t - m0->t, far);
    }
    for (const side *s = e->piece->sides; s < e->piece->sides + e->piece->count; s++) {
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

static approach closest_approach(const encounter *e, const moment *m) {
    const piece *p = e->piece;
    approach best = {{0, 0}, {0, 0}};
    vec normal = rotate_back(e->normal, m->facing);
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

static bool interval_is_clear(const encounter *e, const moment *m0, const moment *m1, int depth) {
    if (apart_on_floor_axis(e, m0, m1, e->normal) || apart_on_own_side(e, m0, m1)) return true;
    if (e->chord > 0 &&
        apart_on_floor_axis(e, m0, m1, times(left_of(e->motion.move), 1 / e->chord)))
        return true;
    double t = (m0->t + m1->t) / 2;
    moment middle = moment_at(e, t, facing_at(e, t, m0->facing));
    approach near = closest_approach(e, &middle);
    double gap = norm(near.gap);
    if (gap < e->hit || depth == MAX_DEPTH) return false;
    double sweep =
        (e->motion.length + e->piece->radius * fabs(e->motion.turn)) * (m1->t - m0->t) / 2;
    if (gap - sweep >= e->clear) return true;
    if (apart_on_floor_axis(e, m0, m1, rotate(times(near.gap, 1 / gap), middle.facing)))
        return true;
    vec chord = minus(plus(m1->at, rotate(near.vertex, m1->facing)),
                      plus(m0->at, rotate(near.vertex, m0->facing)));
    if (e->motion.turn != 0 && apart_on_floor_axis(e, m0, m1, left_of(unit(chord)))) return true;
    return interval_is_clear(e, m0, &middle, depth + 1) &&
           interval_is_clear(e, &middle, m1, depth + 1);
}

/* The part of the motion in which the wall is within reach along and across the way. */
static span when_near(const encounter *e, vec ahead, double reach) {
    double a = cross(ahead, e->a), b = cross(ahead, e->b);
    if (lesser(a, b) > reach || greater(a, b) < -reach) return EMPTY_SPAN;
    a = dot(ahead, e->a);
    b = dot(ahead, e->b);
    double from = lesser(a, b) - reach, to = greater(a, b) + reach;
    if (from > e->chord || to < 0) return EMPTY_SPAN;
    if (e->chord < 2 * reach) return (span){0, 1};
    return (span){greater(0, from / e->chord), lesser(1, to / e->chord)};
}

const wall *step_obstruction(const wall_index *index, const rvg_robot *robot, const step *motion,
                             strictness level) {
    static const span bands[] = {
        [FOR_POSES] = {0.3, 0.3}, [FOR_PLANNING] = {0.125, 0.25}, [FOR_VERDICTS] = {0.015, 0.1}};
    vec origin = position(motion->from);
    encounter e = {.motion = *motion,
                   .chord = norm(motion->move),
                   .clear = robot->padding + bands[level].low * robot->touch,
                   .hit = robot->padding + bands[level].high * robot->touch};
    vec ahead = e.chord > 0 ? unit(motion->move) : (vec){1, 0}, first = {0, 0}, last = {0, 0};
    double reach = robot->radius * 1.001 + step_bend(motion, 1, 0);
    strip near = strip_along(index, origin, position(motion->to), reach);
    for (const wall *w; (w = strip_next_wall(&near));) {
        e.a = minus(w->a, origin);
        e.b = minus(w->b, origin);
        span when = when_near(&e, ahead, reach);
        if (when.low > when.high) continue;
        if (first.x == 0 && first.y == 0) {
            first = rotation(motion->from.theta);
            last = facing_at(&e, 1, first);
        }
        e.normal = w->normal;
        moment m0 = moment_at(&e, when.low, when.low == 0 ? first : facing_at(&e, when.low, first));
        moment m1 =
            moment_at(&e, when.high, when.high == 1 ? last : facing_at(&e, when.high, first));
        for (size_t i = 0; i < robot->core.pieces.count; i++) {
            e.piece = &robot->core.pieces.at[i];
            if (!interval_is_clear(&e, &m0, &m1, 0)) return w;
        }
    }
    return NULL;
}

bool step_is_clear(const rvg_scene *scene, const step *motion, strictness level) {
    for (int k = 0; k < wall_set_count(scene); k++)
        if (step_obstruction(wall_set(scene, k), scene->robot, motion, level)) return false;
    return true;
}

rvg_status pose_status(const rvg_scene *scene, rvg_pose pose, strictness level) {
    vec inner = plus(position(pose), rotate(scene->robot->inner, rotation(pose.theta)));
    whereabouts where = scene_locate(scene, inner);
    if (where == OUT_OF_BOUNDS) return RVG_OUTSIDE_BOUNDARY;
    return where == IN_THE_OPEN && motion_is_clear(scene, pose, pose, level) ? RVG_OK
                                                                             : RVG_IN_COLLISION;
}

bool can_spin(const rvg_scene *scene, vec p) {
    return scene_disc_is_clear(scene, p, scene->robot->radius);
}
