#include "core/optimize/near_misses.h"

/* The share of a step after which its way off an end of the route is looked at. */
#define NEAR_AN_END 0.15
/* In radii. A step this long bulges by enough, when its turn changes, to watch its middle. */
#define LONG_STEP 1.0
/* Regula falsi on a nearly linear rate: this many rounds leave an error far below a touch. */
#define ROOT_ROUNDS 3
/* A rate this small beside its values at the ends is as good as 0: the gap's error is its square.
 */
#define ROOT_PRECISION 1e-4
#define MAX_FIXED_MOMENTS 5
/* A step with more near misses than this is beside a finely drawn curve, where so many rows would
 * push the robot off the wall together. */
#define CROWDED_STEP 64
/* Two of those are alike if their times and normals differ by less than this, and their arms by
 * less than this share. Only the nearer is kept. */
#define ALIKE 0.2

/* Positions are relative to the start of the step. */
typedef struct {
    double t;
    vec at, facing, velocity;
} moment;

typedef struct {
    const rvg_robot *robot;
    const tip *outline;
    size_t count;
    const step *motion;
    near_miss_query wanted;
    span gaps; /* from the robot's core */
    double reach;
    moment ends[2], fixed[MAX_FIXED_MOMENTS];
    int fixed_count;
    near_miss_list *found;
    bool out_of_memory;
} finder;

static moment moment_at(const finder *f, double t) {
    const step *s = f->motion;
    vec turned = rotation(s->turn * t);
    return (moment){t, step_offset(s, t), rotate(f->ends[0].facing, turned),
                    s->curl == 0 ? s->velocity : rotate(s->velocity, turned)};
}

static void add(finder *f, const moment *m, double gap, vec normal, vec own_point) {
    if (gap < f->gaps.low || gap > f->gaps.high) return;
    near_miss miss = {m->t, gap - f->robot->padding, normal, rotate(own_point, m->facing)};
    f->out_of_memory |= !PUSH(*f->found, miss);
}

/* A corner as the robot sees it. */
static vec seen(const moment *m, vec place) {
    return rotate_back(minus(place, m->at), m->facing);
}

/* The velocity over the floor of one of the robot's points, in the robot's frame. */
static vec velocity_of(const finder *f, const moment *m, vec own_point) {
    return plus(rotate_back(m->velocity, m->facing), times(left_of(own_point), f->motion->turn));
}

/* Each of these is how fast a distance between two features grows, up to a positive factor. */
typedef double gap_rate(const finder *f, const moment *m, vec on_robot, vec on_floor);

static double vertex_wall_rate(const finder *f, const moment *m, vec vertex, vec normal) {
    return dot(rotate_back(normal, m->facing), velocity_of(f, m, vertex));
}

static double side_corner_rate(const finder *f, const moment *m, vec normal, vec place) {
    return -dot(normal, velocity_of(f, m, seen(m, place)));
}

static double vertex_corner_rate(const finder *f, const moment *m, vec vertex, vec place) {
    return dot(minus(vertex, seen(m, place)), velocity_of(f, m, vertex));
}

/* Finds where the distance stops falling between two moments, if it does. */
static inline bool find_nearest(const finder *f, const moment *ends, gap_rate *rate, vec on_robot,
                                vec on_floor, moment *nearest) {
    double early = rate(f, &ends[0], on_robot, on_floor);
    if (early >= 0) return false;
    double late = rate(f, &ends[1], on_robot, on_floor), enough = ROOT_PRECISION * (late - early);
    if (late <= 0) return false;
    span when = {ends[0].t, ends[1].t};
    for (int round = 0; round < ROOT_ROUNDS; round++) {
        *nearest = moment_at(f, when.low + (when.high - when.low) * early / (early - late));
        double now = rate(f, nearest, on_robot, on_floor);
        if (fabs(now) < enough) break;
        *(now < 0 ? &when.low : &when.high) = nearest->t;
        *(now < 0 ? &early : &late) = now;
    }
    return true;
}

/* normal is the wall's, on the side that the robot is on. */
static void vertex_and_wall(finder *f, const moment *m, const tip *v, vec a, vec b, vec normal) {
    vec from_a = minus(plus(m->at, rotate(v->at, m->facing)), a), along = minus(b, a);
    double share = dot(from_a, along), gap = dot(normal, from_a);
    if (share >= 0 && share <= dot(along, along) && gap <= f->gaps.high &&
        cone_holds(v->normals, times(rotate_back(normal, m->facing), -1), f->wanted.slack))
        add(f, m, gap, normal, v->at);
}

static void watch_wall(finder *f, vec a, vec b, vec normal) {
    double first = -dot(normal, a), last = first + dot(normal, f->motion->move);
    if (lesser(first, last) > f->reach || greater(first, last) < -f->reach) return;
    for (const tip *v = f->outline; v < f->outline + f->count; v++) {
        if (!cone_is_convex(v->normals)) continue;
        for (int k = 0; k < f->fixed_count; k++) vertex_and_wall(f, &f->fixed[k], v, a, b, normal);
        moment nearest;
        if (find_nearest(f, f->ends, vertex_wall_rate, v->at, normal, &nearest))
            vertex_and_wall(f, &nearest, v, a, b, normal);
    }
}

/* normal is in the robot's frame, and points from it to the corner. */
static void add_corner(finder *f, const moment *m, const corner *c, vec p, double gap, vec normal) {
    vec away = times(rotate(normal, m->facing), -1);
    if (cone_holds(c->normals, away, f->wanted.slack)) add(f, m, gap, away, p);
}

/* A corner inside the robot belongs to the nearest side alone. */
static void side_and_corner(finder *f, const moment *m, const corner *c, vec p, size_t i) {
    const tip *v = &f->outline[i];
    vec along = minus(f->outline[i + 1 < f->count ? i + 1 : 0].at, v->at), offset = minus(p, v->at);
    double share = dot(offset, along), gap = dot(v->normals.last, offset);
    if (share < 0 || share > dot(along, along) || gap > f->gaps.high || gap < f->gaps.low) return;
    if (gap >= 0 || -gap <= robot_depth(f->robot, p) + f->robot->touch)
        add_corner(f, m, c, p, gap, v->normals.last);
}

static void vertex_and_corner(finder *f, const moment *m, const corner *c, vec p, const tip *v) {
    vec offset = minus(p, v->at);
    if (dot(offset, offset) > f->gaps.high * f->gaps.high || !cone_is_convex(v->normals)) return;
    vec normal = unit(offset);
    if (cone_holds(v->normals, normal, 0)) add_corner(f, m, c, p, norm(offset), normal);
}

static void vertex_passes_corner(finder *f, const moment *ends, const corner *c, vec place,
                                 const tip *v) {
    moment m;
    if (!cone_is_convex(v->normals) || !find_nearest(f, ends, vertex_corner_rate, v->at, place, &m))
        return;
    vec p = seen(&m, place), normal = left_of(unit(velocity_of(f, &m, v->at)));
    if (dot(normal, cone_middle(v->normals)) < 0) normal = times(normal, -1);
    if (cone_holds(v->normals, normal, f->wanted.slack))
        add_corner(f, &m, c, p, dot(normal, minus(p, v->at)), normal);
}

static void watch_corner(finder *f, const corner *c) {
    vec place = minus(c->at, position(f->motion->from)), chord = f->motion->move;
    if (norm(from_segment(place, (vec){0, 0}, chord)) > f->reach) return;
    for (int k = 0; k < f->fixed_count; k++) {
        vec p = seen(&f->fixed[k], place);
        for (size_t i = 0; dot(p, p) < f->reach * f->reach && i < f->count; i++) {
            side_and_corner(f, &f->fixed[k], c, p, i);
            vertex_and_corner(f, &f->fixed[k], c, p, &f->outline[i]);
        }
    }
    /* The part of the step in which the corner is within reach, and its middle. A side that slides
     * straight past has no nearest moment, but gets one there as soon as the step bends. */
    double abreast = dot(place, chord) / dot(chord, chord), share = f->reach / norm(chord);
    moment ends[] = {abreast - share > 0 ? moment_at(f, abreast - share) : f->ends[0],
                     abreast + share < 1 ? moment_at(f, abreast + share) : f->ends[1]};
    bool passes = abreast > 0 && abreast < 1;
    moment level = passes ? moment_at(f, abreast) : ends[0];
    for (size_t i = 0; i < f->count; i++) {
        vertex_passes_corner(f, ends, c, place, &f->outline[i]);
        moment m;
        if (find_nearest(f, ends, side_corner_rate, f->outline[i].normals.last, place, &m))
            side_and_corner(f, &m, c, seen(&m, place), i);
        else if (passes)
            side_and_corner(f, &level, c, seen(&level, place), i);
    }
}

static void choose_moments(finder *f) {
    f->ends[0] = (moment){0, {0, 0}, rotation(f->motion->from.theta), f->motion->velocity};
    f->ends[1] = moment_at(f, 1);
    f->fixed[f->fixed_count++] = f->ends[0];
    if (f->wanted.is_first) f->fixed[f->fixed_count++] = moment_at(f, NEAR_AN_END);
    if (f->motion->length > LONG_STEP * f->robot->radius)
        f->fixed[f->fixed_count++] = moment_at(f, 0.5);
    if (!f->wanted.is_last) return;
    f->fixed[f->fixed_count++] = moment_at(f, 1 - NEAR_AN_END);
    f->fixed[f->fixed_count++] = f->ends[1];
}

static int by_gap(const void *first, const void *second) {
    const near_miss *a = first, *b = second;
    return a->gap != b->gap ? COMPARE(a->gap, b->gap) : COMPARE(a->t, b->t);
}

static bool are_alike(const void *first, const void *second) {
    const near_miss *a = first, *b = second;
    return fabs(a->t - b->t) < ALIKE && distance(a->normal, b->normal) < ALIKE &&
           distance(a->arm, b->arm) <= ALIKE * norm(a->arm);
}

rvg_status find_near_misses(const rvg_scene *scene, const step *motion, near_miss_query wanted,
                            near_miss_list *found) {
    const rvg_robot *robot = scene->robot;
    finder f = {.robot = robot,
                .outline = robot->core_outline.at,
                .count = robot->core_outline.count,
                .motion = motion,
                .wanted = wanted,
                .gaps = {wanted.gaps.low + robot->padding, wanted.gaps.high + robot->padding},
                .reach = robot->radius + wanted.gaps.high + step_bend(motion, 1, 0),
                .found = found};
    found->count = 0;
    choose_moments(&f);
    vec origin = position(motion->from);
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip walls = strip_along(wall_set(scene, k), origin, position(motion->to), f.reach);
        strip corners = walls;
        for (const wall *w; (w = strip_next_wall(&walls));)
            for (int way = -1; way <= 1; way += 2)
                if (w->open_side != -way)
                    watch_wall(&f, minus(w->a, origin), minus(w->b, origin), times(w->normal, way));
        for (const corner *c; (c = strip_next_corner(&corners));) watch_corner(&f, c);
    }
    if (found->count > CROWDED_STEP)
        found->count = array_thin(found->at, found->count, sizeof *found->at, by_gap, are_alike);
    return f.out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}
