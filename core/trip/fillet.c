#include "core/trip/fillet.h"

#include "core/base/status.h"
#include "core/timing/profile.h"

/* In radians. A driven step turns by no more, which keeps clear of the limit of pi/2. */
#define WIDEST_TURN 1.5
/* In radians. The corners of a holonomic arc lie between these. */
#define LEAST_CORNER 0.01
#define SHARPEST_CORNER 0.5
/* In touch depths. A piece in which no point of the robot moves further is left out. */
#define NEGLIGIBLE_TOUCHES 0.01

enum { FIRST_ARC, LINE_BETWEEN, LAST_ARC, FILLET_PIECES };

typedef struct {
    double length, turn; /* of the origin's track */
} fillet_piece;

static double total_length(const fillet_piece *pieces) {
    return pieces[FIRST_ARC].length + pieces[LINE_BETWEEN].length + pieces[LAST_ARC].length;
}

/* Along the common tangent of two circles, each to the left (1) or the right (-1) of its end. */
static bool join_circles(fillet_end from, int from_side, fillet_end to, int to_side,
                         fillet_piece *pieces) {
    vec from_centre = times(left_of(rotation(from.direction)), from_side * from.radius);
    vec to_centre = times(left_of(rotation(to.direction)), to_side * to.radius);
    vec apart = plus(minus(position(to.pose), position(from.pose)), minus(to_centre, from_centre));
    double aside = to_side * to.radius - from_side * from.radius;
    if (dot(apart, apart) < aside * aside) return false;
    double line = sqrt(dot(apart, apart) - aside * aside);
    double direction = atan2(apart.y, apart.x) - atan2(aside, line);
    double first = wrap_angle(direction - from.direction),
           last = wrap_angle(to.direction - direction);
    pieces[FIRST_ARC] = (fillet_piece){from.radius * fabs(first), first};
    pieces[LINE_BETWEEN] = (fillet_piece){line, 0};
    pieces[LAST_ARC] = (fillet_piece){to.radius * fabs(last), last};
    return first * from_side >= 0 && last * to_side >= 0;
}

static bool shortest_fillet(fillet_end from, fillet_end to, fillet_piece *best) {
    double least = INFINITY;
    for (int sides = 0; sides < 4; sides++) {
        fillet_piece pieces[FILLET_PIECES];
        if (!join_circles(from, sides & 1 ? 1 : -1, to, sides & 2 ? 1 : -1, pieces) ||
            total_length(pieces) >= least)
            continue;
        least = total_length(pieces);
        for (int k = 0; k < FILLET_PIECES; k++) best[k] = pieces[k];
    }
    return least > 0 && isfinite(least);
}

/* The most that one step of the piece may turn. A holonomic robot takes an arc as a polygon, whose
 * corners are as sharp as CORNER_TIME allows at the arc's own top speed. */
static double widest_turn(const planning_problem *problem, fillet_piece p) {
    if (!is_holonomic(problem) || p.turn == 0) return WIDEST_TURN;
    double turn = CORNER_TIME * sqrt(problem->rules.limits.acceleration * fabs(p.turn) / p.length);
    return clamp(turn, LEAST_CORNER, SHARPEST_CORNER);
}

rvg_status add_fillet(route *out, const planning_problem *problem, fillet_end from, fillet_end to) {
    fillet_piece pieces[FILLET_PIECES];
    if (!shortest_fillet(from, to, pieces)) return RVG_NO_PATH;
    const rvg_robot *robot = problem->scene.robot;
    if (to.any_heading) pieces[LAST_ARC].turn = 0;
    double even_turn = to.any_heading ? 0 : turn_between(from.pose, to.pose) / total_length(pieces);
    double direction = from.direction;
    rvg_pose at = from.pose;
    size_t first = out->count;
    for (const fillet_piece *p = pieces; p < pieces + FILLET_PIECES; direction += p++->turn) {
        double turn = is_holonomic(problem) ? even_turn * p->length : p->turn;
        if (p->length + robot->radius * fabs(turn) < NEGLIGIBLE_TOUCHES * robot->touch) continue;
        int parts =
            1 + (int)greater(fabs(p->turn) / widest_turn(problem, *p), fabs(turn) / WIDEST_TURN);
        double bend = p->turn / parts, chord = p->length / parts * sinc(bend / 2);
        for (int k = 0; k < parts; k++) {
            vec move = times(rotation(direction + bend * (k + 0.5)), chord);
            at = pose_at(plus(position(at), move), wrap_angle(at.theta + turn / parts));
            TRY_MEMORY(PUSH(*out, at));
        }
    }
    if (out->count == first) return RVG_NO_PATH;
    /* Rounding must not make a last turn on the spot move, nor a last line turn. */
    rvg_pose reached = LAST(*out);
    if (to.any_heading) to.pose.theta = reached.theta;
    for (size_t i = out->count; i-- > first && same_point(position(out->at[i]), position(reached));)
        out->at[i] = pose_at(position(to.pose), out->at[i].theta);
    for (size_t i = out->count; i-- > first && out->at[i].theta == reached.theta;)
        out->at[i].theta = to.pose.theta;
    return RVG_OK;
}
