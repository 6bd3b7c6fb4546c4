#include "core/optimize/zone_rows.h"

#include "core/base/status.h"
#include "core/zones/overlap.h"
#include "core/zones/track.h"

/* Of entering a dearer zone by a radius, as a multiple of the step's own rate. */
#define ENTRY_PRICE 30
/* In radii: how far to each side of an edge the zones are read. */
#define PROBE 1e-4
/* The sine below which a crossing is too flat for a linear model of where it will move. */
#define GRAZING 0.1
/* A step that goes against a one-way zone by less than this sine has only the last round's error.
 */
#define SLIGHTLY_AGAINST 0.02
/* In radii. A step shorter than this has no direction to speak of. */
#define NO_LENGTH 1e-6

typedef struct {
    qp *model;
    const trajectory *track;
    const rvg_zones *zones;
    uint32_t index;
    step motion;
    double trust;
    double margin, shallow, reach; /* gaps: the least wanted, the deepest undone, the widest seen */
    /* What the step must keep out of: this zone, or else all that is dearer than `factor`. */
    const zone *barred;
    double factor, price;
} step_rows;

/* ---- Keeping the origin out ---- */

static vec origin_at(const step_rows *s, double t) {
    return plus(position(s->motion.from), step_offset(&s->motion, t));
}

static bool is_barred(const step_rows *s, vec p) {
    return s->barred ? zone_holds(s->barred, p) : cost_factor_at(s->zones, p) > s->factor;
}

/* The origin at time t is `gap` out of the barred side, along normal. */
static void hold_off(const step_rows *s, double t, double gap, vec normal) {
    if (gap < -s->shallow || (gap < 0 && !is_barred(s, origin_at(s, t)))) return;
    qp_add_row(s->model,
               (qp_row){.step = s->index,
                        .value = (gap - s->margin) / s->track->radius,
                        .slope = point_gradient(s->track, &s->motion, t, (vec){0, 0}, normal),
                        .low = -s->price,
                        .t = t < 1 ? t : 0});
}

/* When an arc runs square across a direction, the time nearest to its middle. */
static double time_across(const step *arc, vec direction) {
    vec velocity = step_velocity(arc, 0.5);
    return 0.5 + atan(dot(velocity, direction) / cross(direction, velocity)) / arc->curl;
}

static void watch_edge(const step_rows *s, const wall *edge) {
    double moments[] = {0, 1, NAN, NAN}; /* an arc is watched where it bulges most, too */
    if (s->track->drive.type != RVG_HOLONOMIC) moments[2] = 0.5;
    if (s->motion.curl != 0) moments[3] = time_across(&s->motion, edge->normal);
    vec along = minus(edge->b, edge->a), probe = times(edge->normal, PROBE * s->track->radius);
    for (int k = 0; k < 4; k++) {
        if (!(moments[k] >= 0 && moments[k] <= 1)) continue;
        vec offset = minus(origin_at(s, moments[k]), edge->a);
        double gap = dot(edge->normal, offset), share = dot(offset, along) / dot(along, along);
        if (fabs(gap) > s->reach || share < 0 || share > 1) continue;
        vec foot = between(edge->a, edge->b, share);
        int open_side = is_barred(s, minus(foot, probe)) - is_barred(s, plus(foot, probe));
        if (open_side) hold_off(s, moments[k], open_side * gap, times(edge->normal, open_side));
    }
}

static void watch_corner(const step_rows *s, const corner *c) {
    double t = nearest_fraction(c->at, position(s->motion.from), position(s->motion.to));
    /* Two of Newton's steps from the chord to the arc. */
    for (int round = 0; s->motion.curl != 0 && round < 2; round++) {
        double ahead = dot(minus(c->at, origin_at(s, t)), step_velocity(&s->motion, t));
        t = clamp(t + ahead / (s->motion.length * s->motion.length), 0, 1);
    }
    vec offset = minus(origin_at(s, t), c->at), outward = unit(cone_middle(c->normals));
    if (norm(offset) > s->reach) return;
    vec normal = t > 0 && t < 1 ? left_of(unit(step_velocity(&s->motion, t))) : unit(offset);
    if (t > 0 && t < 1 && dot(normal, outward) < 0) normal = times(normal, -1);
    vec probe = times(outward, PROBE * s->track->radius);
    if (cone_holds(c->normals, normal, s->trust) && is_barred(s, minus(c->at, probe)) &&
        !is_barred(s, plus(c->at, probe)))
        hold_off(s, t, dot(normal, offset), normal);
}

static strip strip_of(const step_rows *s, const zone *z) {
    return strip_along(zone_edges(z), position(s->motion.from), position(s->motion.to),
                       s->reach + step_bend(&s->motion, 1, 0));
}

static void watch_zone(const step_rows *s, const zone *z) {
    strip edges = strip_of(s, z), corners = edges;
    for (const wall *edge; (edge = strip_next_wall(&edges));) watch_edge(s, edge);
    for (const corner *c; (c = strip_next_corner(&corners));) watch_corner(s, c);
}

static zone_search zones_in_reach(const step_rows *s, unsigned rule, double extra) {
    return zones_near(s->zones, box_grown(track_bounds(&s->motion), s->reach + extra),
                      s->track->aim->rules & rule);
}

/* ---- Cost factors ---- */

/* A step that runs just inside the dear side of an edge belongs on the other. */
static double rightful_factor(const step_rows *s) {
    double least = cost_factor_at(s->zones, origin_at(s, 0.5));
    for (int way = -1; way <= 1; way += 2) {
        double beside = 0;
        for (int k = 1; k <= 3 && beside < least; k++) {
            vec left = left_of(unit(step_velocity(&s->motion, k / 4.0)));
            vec p = plus(origin_at(s, k / 4.0), times(left, way * s->shallow));
            beside = greater(beside, cost_factor_at(s->zones, p));
        }
        least = lesser(least, beside);
    }
    return least;
}

/* Moving a crossing along the step trades one factor's length for the other's. */
static void add_crossings(const step_rows *s, double rate) {
    step_pieces pieces;
    double before = 0;
    vec normal = {0, 0};
    for (pieces_begin(&pieces, s->zones, &s->motion, RULE_COST); next_piece(&pieces);) {
        double t = pieces.when.low, after = model_factor(cost_factor_at(s->zones, pieces.middle));
        double closing = dot(normal, step_velocity(&s->motion, t)) / s->motion.length;
        if (fabs(closing) > GRAZING) {
            gradient slope = point_gradient(s->track, &s->motion, t, (vec){0, 0}, normal);
            qp_add_linear(s->model, s->index, &slope, rate * (after - before) / closing);
        }
        before = after;
        normal = pieces.normal;
    }
}

static void add_cost_rows(step_rows *s) {
    double rate = gear_rate(s->track, &s->track->knots.at[s->index]);
    zone_search near = zones_in_reach(s, RULE_COST, 0);
    s->factor = 0;
    for (const zone *z; (z = next_zone(&near));) {
        strip edges = strip_of(s, z);
        if (!strip_next_wall(&edges)) continue;
        if (s->factor == 0) {
            s->factor = rightful_factor(s);
            add_crossings(s, rate);
        }
        watch_zone(s, z);
    }
}

/* ---- One-way zones ---- */

/* Keeps the heading at time t within a quarter turn of the zone's direction, or of its reverse. */
static void hold_heading(const step_rows *s, const zone *z, double t) {
    vec ahead = times(rotation(s->motion.from.theta + s->motion.turn * t),
                      s->track->knots.at[s->index].gear);
    double angle = atan2(cross(z->direction, ahead), dot(z->direction, ahead));
    double way = angle < 0 ? -1 : 1, room = PI / 2 - fabs(angle);
    if (room > 2 * s->trust) return;
    qp_add_row(s->model,
               at_least_zero(s->index, room, (gradient){{0, 0, way * (t - 1), 0, 0, -way * t}}));
}

static void hold_chord(const step_rows *s, vec direction) {
    double progress = dot(s->motion.move, direction) / s->track->radius;
    if (progress < 4 * s->trust)
        qp_add_row(s->model, at_least_zero(s->index, progress, chord_gradient(direction)));
}

static span time_inside(const step_rows *s, const zone *z) {
    span inside = EMPTY_SPAN;
    step_pieces pieces;
    for (pieces_begin(&pieces, s->zones, &s->motion, RULE_ONE_WAY); next_piece(&pieces);)
        if (zone_holds(z, pieces.middle))
            inside = span_with(span_with(inside, pieces.when.low), pieces.when.high);
    return inside;
}

static double least_cosine(const step_rows *s, const zone *z, span when) {
    return lesser(dot(step_velocity(&s->motion, when.low), z->direction),
                  dot(step_velocity(&s->motion, when.high), z->direction)) /
           s->motion.length;
}

/* A step either keeps to the zone's direction, or keeps out of it. */
static void add_one_way_rows(step_rows *s, const zone *z) {
    bool slides = s->track->drive.type == RVG_HOLONOMIC;
    bool has_length = s->motion.length > NO_LENGTH * s->track->radius;
    span inside = time_inside(s, z);
    vec middle = origin_at(s, 0.5);
    bool is_deep = zone_holds(z, middle) && disc_is_clear(zone_edges(z), middle, s->shallow);
    bool is_legal = inside.low <= inside.high &&
                    (!has_length || least_cosine(s, z, inside) > -SLIGHTLY_AGAINST);
    if (!is_deep && !is_legal) {
        double swing = 2 * s->trust * (slides ? s->track->radius / s->motion.length : 1);
        s->barred = z;
        s->price = CONSTRAINT_PRICE;
        if (!(least_cosine(s, z, (span){0, 1}) > swing)) watch_zone(s, z);
    } else if (slides) {
        hold_chord(s, z->direction);
    } else if (s->track->drive.type == RVG_DIFFERENTIAL && (!has_length || !is_legal)) {
        /* It faces the wrong way, or may in passing, so it must stay a turn on the spot. */
        vec back = times(rotation(s->motion.from.theta + s->motion.turn / 2),
                         -s->track->knots.at[s->index].gear);
        hold_chord(s, back);
    } else if (inside.low <= inside.high) {
        hold_heading(s, z, inside.low);
        hold_heading(s, z, inside.high);
    }
}

/* ---- Speed limits ---- */

/* To the footprint, a slower zone is like an obstacle. */
static rvg_status add_speed_rows(const step_rows *s, near_miss_list *misses) {
    const trajectory *track = s->track;
    const rvg_robot *robot = track->aim->problem->scene.robot;
    near_miss_query wanted = {.gaps = {-s->shallow - robot->clearance, s->reach - robot->clearance},
                              .slack = 2 * s->trust,
                              .is_last = true};
    zone_search near = zones_in_reach(s, RULE_SPEED, robot->radius);
    for (const zone *z; (z = next_zone(&near));) {
        if (model_factor(slowness_factor(track->aim, z->speed)) <= track->knots.at[s->index].factor)
            continue;
        TRY(find_near_misses(&(rvg_scene){.map = z->area, .robot = robot}, &s->motion, wanted,
                             misses));
        for (const near_miss *miss = misses->at; miss < misses->at + misses->count; miss++)
            qp_add_row(s->model,
                       (qp_row){.step = s->index,
                                .value = (miss->gap + robot->clearance - s->margin) / track->radius,
                                .slope = point_gradient(track, &s->motion, miss->t, miss->arm,
                                                        miss->normal),
                                .low = -s->price,
                                .t = miss->t < 1 ? miss->t : 0});
    }
    return RVG_OK;
}

rvg_status add_zone_rows(qp *model, const trajectory *track, uint32_t index, double trust,
                         near_miss_list *misses) {
    const knot *from = &track->knots.at[index];
    if (!track->aim->rules || from->shape == SPIN) return RVG_OK;
    double margin = zone_margin(trust) * track->radius;
    step_rows s = {.model = model,
                   .track = track,
                   .zones = track->aim->problem->rules.zones,
                   .index = index,
                   .motion = trajectory_step(track, index),
                   .trust = trust,
                   .margin = margin,
                   .shallow = margin + trust * track->radius / 2,
                   .reach = margin + 2 * trust * track->radius,
                   .price = ENTRY_PRICE * track->scale * from->factor};
    if (s.motion.length > 0) add_cost_rows(&s);
    TRY(add_speed_rows(&s, misses));
    zone_search near = zones_in_reach(&s, RULE_ONE_WAY, 0);
    for (const zone *z; (z = next_zone(&near));) add_one_way_rows(&s, z);
    return RVG_OK;
}
