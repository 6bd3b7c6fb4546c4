#include "core/optimize/trajectory.h"

#include "core/zones/overlap.h"
#include "core/zones/track.h"

/* In radii. Where turning is free it still costs this much per radian, so that no path wobbles. */
#define LEAST_TURN_WEIGHT 0.004
/* In radii. A holonomic step's length is rounded off below this, since it has a kink at 0. */
#define LENGTH_SMOOTHING 0.01

/* In radii. A longer step cannot shrink to nothing in one round. */
#define SHORT_STEP 0.75
/* With a preferred clearance a bend costs this times the integral of its curvature squared, in
 * radii. A free corner of one radian then gets a radius of about 1. */
#define BEND_WEIGHT 0.08
/* In radii. It is added to a bend's length, so that a turn on the spot has a finite price. Within
 * this of an end of the route, such a turn is what a driver would do, and has none. */
#define SHORTEST_BEND 0.2

static const gradient of_turn = {{0, 0, -1, 0, 0, 1}}, of_heading = {{0, 0, 0.5, 0, 0, 0.5}};

gradient point_gradient(const trajectory *track, const step *motion, double t, vec arm,
                        vec normal) {
    double lever = cross(arm, normal) / track->radius, bulge = 0;
    vec late = times(normal, t);
    if (track->drive.type != RVG_HOLONOMIC && t > 0) {
        /* The offset at t is the chord, turned and scaled by amounts that depend on the turn. */
        double half = motion->turn / 2;
        late = rotate(times(late, sinc(t * half) / sinc(half)), rotation((1 - t) * half));
        bulge = (cross(motion->move, late) * (t - 1) / 2 +
                 dot(motion->move, late) * half * (1 - t * t) / 6) /
                track->radius;
    }
    return (gradient){{normal.x - late.x, normal.y - late.y, (1 - t) * lever - bulge, late.x,
                       late.y, t * lever + bulge}};
}

/* Where time counts, a step takes as long as the slower of its move and its turn. The move, whose
 * cost and slope are given, is in the model already. */
static void add_slow_turn(qp *model, const trajectory *track, uint32_t i, const step *motion,
                          double rate, double length, const gradient *longer) {
    if (!track->aim->problem->costs.minimize_time || track->knots.at[i].shape == LINE) return;
    double pace = track->scale * track->aim->turn / track->radius;
    for (int way = -1; way <= 1; way += 2)
        qp_add_row(model, (qp_row){.step = i,
                                   .value = rate * length + way * pace * motion->turn,
                                   .slope = gradient_sum(rate, longer, way * pace, &of_turn),
                                   .low = -1});
}

static void add_line(qp *model, const trajectory *track, uint32_t i, const step *motion) {
    vec move = times(motion->move, 1 / track->radius);
    if (track->knots.at[i].shape == SPIN) {
        qp_add_row(model, equal_to_zero(i, move.x, chord_gradient((vec){1, 0})));
        qp_add_row(model, equal_to_zero(i, move.y, chord_gradient((vec){0, 1})));
        return;
    }
    double length = hypot(norm(move), LENGTH_SMOOTHING), share = norm(move) / length;
    vec ahead = motion->length > 0 ? unit(move) : (vec){1, 0};
    gradient along = chord_gradient(ahead), across = chord_gradient(left_of(ahead));
    double rate = track->scale * track->knots.at[i].factor;
    add_slow_turn(model, track, i, motion, rate * share, norm(move), &along);
    qp_add_linear(model, i, &along, rate * share);
    qp_add_square(model, i, &across, rate / length);
    qp_add_square(model, i, &along, rate * (1 - share * share) / length);
    if (share > 0.5 && length < SHORT_STEP) qp_add_row(model, at_least_zero(i, norm(move), along));
}

static void add_bending(qp *model, const trajectory *track, uint32_t i, const step *motion,
                        const gradient *longer) {
    double from_end = lesser(distance(position(motion->to), position(track->knots.at[0].pose)),
                             distance(position(motion->from), position(LAST(track->knots).pose)));
    if (track->knots.at[i].shape != ANY_SHAPE || from_end < SHORTEST_BEND * track->radius) return;
    double length = motion->length / track->radius + SHORTEST_BEND,
           curvature = motion->turn / length;
    double weight = BEND_WEIGHT * track->scale * track->knots.at[i].factor;
    gradient slope = gradient_sum(2 * curvature, &of_turn, -curvature * curvature, longer);
    gradient sharper = gradient_sum(1, &of_turn, -curvature, longer);
    qp_add_linear(model, i, &slope, weight);
    qp_add_square(model, i, &sharper, 2 * weight / length);
}

/* An arc's chord lies along its middle heading, and its length is the chord's, stretched. */
static void add_arc(qp *model, const trajectory *track, uint32_t i, const step *motion) {
    const knot *from = &track->knots.at[i];
    double turn = motion->turn, stretch = 1 / sinc(turn / 2);
    vec ahead = rotation(motion->from.theta + turn / 2);
    vec chord = times(rotate_back(motion->move, ahead), 1 / track->radius);
    gradient along = chord_gradient(ahead), across = chord_gradient(left_of(ahead));
    gradient sideways = gradient_sum(1, &across, -chord.x, &of_heading);
    qp_add_row(model, equal_to_zero(i, chord.y, sideways));

    double length = from->gear * chord.x * stretch;
    along = gradient_sum(1, &along, chord.y, &of_heading);
    gradient longer = gradient_sum(from->gear * stretch, &along, length * turn / 12, &of_turn);
    if (from->shape == SPIN) {
        qp_add_row(model, equal_to_zero(i, length, longer));
        return;
    }
    double rate = gear_rate(track, from) * from->factor;
    add_slow_turn(model, track, i, motion, rate, length, &longer);
    if (track->aim->room > 0) add_bending(model, track, i, motion, &longer);
    qp_add_linear(model, i, &longer, rate);
    /* A track is like a taut string: it lengthens with the square of each change in direction. */
    qp_add_square(model, i, &of_heading, rate * fabs(length));
    qp_add_square(model, i, &of_turn, rate * fabs(length) / 12);

    double least = track->drive.turning_radius / track->radius;
    if (least == 0 || from->shape == LINE) {
        if (length < SHORT_STEP) qp_add_row(model, at_least_zero(i, length, longer));
        return;
    }
    for (int way = -1; way <= 1; way += 2)
        qp_add_row(model, at_least_zero(i, length + way * least * turn,
                                        gradient_sum(1, &longer, way * least, &of_turn)));
}

static double factor_of(const objective *aim, const step *motion) {
    const rvg_zones *zones = aim->problem->rules.zones;
    if (aim->rules & RULE_SPEED)
        return slowness_factor(
            aim, speed_limit_at(zones, aim->problem->scene.robot, step_pose(motion, 0.5)));
    if (!(aim->rules & RULE_COST)) return 1;
    return motion->length > 0 ? weighted_length(zones, motion) / motion->length
                              : cost_factor_at(zones, position(motion->from));
}

void add_motion_rows(qp *model, trajectory *track) {
    double turn_weight =
        track->scale * greater(track->aim->turn / track->radius, LEAST_TURN_WEIGHT);
    for (uint32_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        track->knots.at[i].factor = model_factor(factor_of(track->aim, &motion));
        double weight = track->knots.at[i].shape == LINE ? CONSTRAINT_PRICE : turn_weight;
        if (track->aim->problem->costs.minimize_time && track->knots.at[i].shape == ANY_SHAPE)
            weight = track->scale * LEAST_TURN_WEIGHT;
        qp_add_row(model, absolute_value(i, motion.turn, of_turn, weight));
        if (track->drive.type == RVG_HOLONOMIC)
            add_line(model, track, i, &motion);
        else
            add_arc(model, track, i, &motion);
    }
}
