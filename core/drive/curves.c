/* Each curve rolls from circle to circle of the turning radius, where two touch or along a line
 * that touches both. Once the circles are placed, the headings at which it changes over are known,
 * and each arc between two of those can be driven forward or backward. */
#include "core/drive/curves.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* A differential robot that has no room to spin drives curves of this many radii. */
#define DIFFERENTIAL_BEND 0.6
/* In touches. An arc that moves no point of the whole curve further than this is rounding. */
#define NEGLIGIBLE_ARC 0.05
/* Radians. route_finish takes out a turn that is this slight. */
#define SAME_HEADING 5e-12
/* Circles that miss touching by this share of the squared radius do touch. */
#define TANGENT_ROUNDING 1e-12
/* Costs that differ by this share or less belong to one curve, reached by two constructions. */
#define SAME_COST 1e-9
/* Radians. A step of a route turns by at most this, which is safely under a quarter. */
#define MAX_STEP_TURN 1.5

typedef struct {
    const objective *aim;
    curve_ends ends;
    double radius;
    vec gap, first_left, last_left; /* from the start to the goal, and the ends' left hands */
    double least_travel, least_turn;
    double limit;
    bool forward_only;
    int wanted;
    curve_list *found;
} steering;

/* A piece ends at `heading`. Its circle is on the left (1) or the right (-1); a line has 0. */
typedef struct {
    int hand;
    double heading, travel;
} piece_plan;

static bool is_same(const curve *a, const curve *b) {
    return fabs(a->cost - b->cost) <= SAME_COST * a->cost && a->count == b->count &&
           (a->count == 0 || fabs(a->arcs[0].turn - b->arcs[0].turn) < SAME_COST);
}

/* Of two that cost the same, the first that is offered stays first. */
static void insert(steering *s, const curve *c) {
    curve_list *list = s->found;
    int place = 0;
    for (; place < list->count && list->at[place].cost <= c->cost * (1 + SAME_COST); place++)
        if (is_same(&list->at[place], c)) return;
    if (place == s->wanted) return;
    if (list->count < s->wanted) list->count++;
    for (int i = list->count - 1; i > place; i--) list->at[i] = list->at[i - 1];
    list->at[place] = *c;
    if (list->count == s->wanted) s->limit = list->at[s->wanted - 1].cost;
}

static void offer(steering *s, double heading, const arc *arcs, int count) {
    gear driving = s->ends.before;
    curve c;
    c.heading = heading;
    c.cost = c.count = 0;
    for (int i = 0; i < count; i++) {
        arc a = arcs[i];
        if (fabs(a.travel) <= s->least_travel && fabs(a.turn) <= s->least_turn) continue;
        c.cost += arc_cost(s->aim, a, &driving);
        if (!(c.cost < s->limit) || (a.travel < 0 && s->forward_only)) return;
        c.arcs[c.count++] = a;
    }
    if (driving * s->ends.after < 0) c.cost += s->aim->cusp;
    if (c.cost < s->limit) insert(s, &c);
}

/* Offers the pieces with each arc driven the short way round, and with all in the gear `only`. An
 * end that is open has no arc. */
static void offer_pieces(steering *s, const piece_plan *pieces, int count, gear only) {
    double first = s->ends.from.any_heading ? pieces[0].heading : s->ends.from.pose.theta;
    double heading = first, length = 0;
    arc arcs[MAX_ARCS] = {0};
    count -= s->ends.to.any_heading;
    for (int i = 0; i < count; i++) {
        double turn = pieces[i].hand ? short_way(pieces[i].heading - heading) : 0;
        arcs[i] = (arc){pieces[i].travel + pieces[i].hand * turn * s->radius, turn};
        heading = pieces[i].heading;
        length += fabs(arcs[i].travel);
    }
    if (length >= s->limit) return;
    offer(s, first, arcs, count);
    bool differs = false;
    for (int i = 0; i < count && s->radius > 0; i++) {
        if (arcs[i].travel * only >= 0 || fabs(arcs[i].turn) <= s->least_turn) continue;
        arcs[i].turn -= copysign(TAU, arcs[i].turn);
        arcs[i].travel = pieces[i].hand * arcs[i].turn * s->radius;
        differs = true;
    }
    if (differs) offer(s, first, arcs, count);
}

/* From the centre of the start's circle to that of the goal's. */
static vec between_centres(const steering *s, int first, int last) {
    return plus(s->gap, minus(times(s->last_left, last * s->radius),
                              times(s->first_left, first * s->radius)));
}

/* Curves with a line. With `before` or `after`, a quarter of a further circle lies next to it. */
static void add_lines(steering *s, int first, int last, bool before, bool after) {
    vec gap = between_centres(s, first, last);
    int inner_first = before ? -first : first, inner_last = after ? -last : last;
    double offset = (inner_last - inner_first) * s->radius,
           squared = dot(gap, gap) - offset * offset;
    if (squared < -TANGENT_ROUNDING * offset * offset) return;
    double along = sqrt(greater(squared, 0)), length = along - 2 * s->radius * (before + after);
    if (length < 0 || length + (before + after) * s->radius * PI / 2 >= s->limit) return;
    for (gear way = FORWARD_GEAR; way >= REVERSE_GEAR; way -= 2) {
        if (way == REVERSE_GEAR && (s->forward_only || length * s->aim->reverse >= s->limit))
            continue;
        vec ahead = rotate_back(gap, (vec){way * along, offset});
        double heading = along + fabs(offset) > s->least_travel ? atan2(ahead.y, ahead.x)
                                                                : s->ends.from.pose.theta;
        piece_plan pieces[MAX_ARCS];
        int count = 0;
        if (before) pieces[count++] = (piece_plan){first, heading + way * first * PI / 2, 0};
        pieces[count++] = (piece_plan){inner_first, heading, 0};
        pieces[count++] = (piece_plan){0, heading, way * length};
        if (after) pieces[count++] = (piece_plan){inner_last, heading - way * last * PI / 2, 0};
        pieces[count++] = (piece_plan){last, s->ends.to.pose.theta, 0};
        offer_pieces(s, pieces, count, before || after ? NO_GEAR : way);
    }
}

/* A chain of touching circles; each bearing points from one centre to the next. */
static void add_chain(steering *s, int hand, const double *bearings, int links, gear only) {
    piece_plan pieces[MAX_ARCS];
    for (int i = 0; i < links; i++, hand = -hand)
        pieces[i] = (piece_plan){hand, bearings[i] + hand * PI / 2, 0};
    pieces[links] = (piece_plan){hand, s->ends.to.pose.theta, 0};
    offer_pieces(s, pieces, links + 1, only);
}

static void add_three_circles(steering *s, int hand) {
    vec gap = between_centres(s, hand, hand);
    double links = norm(gap) / (2 * s->radius);
    if (links > 2) return;
    double toward = atan2(gap.y, gap.x), swing = acos(links / 2);
    for (int way = -1; way <= 1; way += 2)
        add_chain(s, hand, (double[]){toward + way * swing, toward - way * swing}, 2, FORWARD_GEAR);
}

/* The two middle arcs are equal, so the centres form a trapezium or a zigzag. */
static void add_four_circles(steering *s, int hand) {
    vec gap = between_centres(s, hand, -hand);
    double links = norm(gap) / (2 * s->radius);
    if (links > 3) return;
    double toward = atan2(gap.y, gap.x);
    for (int way = -1; way <= 1; way += 2) {
        if (links <= 1) {
            double swing = way * acos((links + 1) / 2);
            add_chain(s, hand, (double[]){toward + swing, toward + PI, toward - swing}, 3, NO_GEAR);
            continue;
        }
        vec outer = rotation(way * acos(lesser((links * links + 3) / (4 * links), 1)));
        double ends = toward + atan2(outer.y, outer.x);
        add_chain(s, hand,
                  (double[]){ends, toward + atan2(-2 * outer.y, links - 2 * outer.x), ends}, 3,
                  NO_GEAR);
    }
}

/* Along the start's heading, round one bend, and along the goal's: the way in and out of bays. */
static void add_corner(steering *s) {
    double turn = short_way(s->ends.to.pose.theta - s->ends.from.pose.theta);
    double sine = cross(s->first_left, s->last_left);
    if (fabs(sine) < s->least_turn) return;
    for (int hand = -1; hand <= (s->radius > 0 ? 1 : -1); hand += 2) {
        vec gap = between_centres(s, hand, hand);
        arc arcs[] = {{-dot(gap, s->last_left) / sine, 0},
                      {hand * turn * s->radius, turn},
                      {dot(gap, s->first_left) / sine, 0}};
        offer(s, s->ends.from.pose.theta, arcs, 3);
    }
}

/* An open end has no circle: its line starts or ends at the point itself. */
static void add_all(steering *s, double radius) {
    s->radius = radius;
    bool has_first = !s->ends.from.any_heading, has_last = !s->ends.to.any_heading;
    int sides = radius > 0 ? 2 : 1;
    for (int i = 0; i < (has_first ? sides : 1); i++)
        for (int k = 0; k < (has_last ? sides : 1); k++)
            add_lines(s, has_first * (1 - 2 * i), has_last * (1 - 2 * k), false, false);
    if (!has_first || !has_last) return;
    add_corner(s);
    const rvg_drive *drive = &s->aim->problem->rules.drive;
    for (int hand = -1; drive->type == RVG_STEERED && hand <= 1; hand += 2) {
        add_three_circles(s, hand);
        if (drive->forward_only) continue;
        add_four_circles(s, hand);
        for (int last = -1; last <= 1; last += 2)
            for (int quarters = 1; quarters <= 3; quarters++)
                add_lines(s, hand, last, quarters & 1, quarters & 2);
    }
}

void curves_between(const objective *aim, curve_ends ends, int wanted, double limit,
                    curve_list *found) {
    found->count = 0;
    const planning_problem *problem = aim->problem;
    const rvg_robot *robot = problem->scene.robot;
    steering s = {.aim = aim,
                  .ends = ends,
                  .gap = minus(position(ends.to.pose), position(ends.from.pose)),
                  .first_left = left_of(rotation(ends.from.pose.theta)),
                  .last_left = left_of(rotation(ends.to.pose.theta)),
                  .least_travel = NEGLIGIBLE_ARC * robot->touch,
                  .limit = limit,
                  .forward_only = problem->rules.drive.forward_only,
                  .wanted = wanted,
                  .found = found};
    double radius = problem->rules.drive.turning_radius;
    s.least_turn = s.least_travel / (robot->radius + radius + norm(s.gap));
    if (problem->turn_on_spot) s.least_turn = SAME_HEADING; /* no line may take up a turn */
    if (norm(s.gap) >= limit) return;
    if (ends.to.any_heading && norm(s.gap) == 0) offer(&s, ends.from.pose.theta, NULL, 0);
    add_all(&s, radius);
    if (radius == 0 && !problem->turn_on_spot) add_all(&s, DIFFERENTIAL_BEND * robot->radius);
}

static bool trace(const curve *c, curve_ends ends, route *way) {
    way->count = 0;
    rvg_pose at = pose_at(position(ends.from.pose), c->heading);
    if (!PUSH(*way, at)) return false;
    size_t arrival = 0; /* the pose after the last move */
    for (int i = 0; i < c->count; i++) {
        int parts = (int)(fabs(c->arcs[i].turn) / MAX_STEP_TURN) + 1;
        for (int k = 1; k <= parts; k++)
            if (!PUSH(*way, pose_after(at, arc_part(c->arcs[i], (double)k / parts)))) return false;
        at = LAST(*way);
        if (c->arcs[i].travel != 0) arrival = way->count - 1;
    }
    if (c->count == 0 && !PUSH(*way, at)) return false;
    /* Rounding must leave neither a gap at the goal, nor a move in the last turn on the spot. */
    for (size_t i = arrival ? arrival : 1; i < way->count; i++)
        way->at[i] = pose_at(position(ends.to.pose), way->at[i].theta);
    if (!ends.to.any_heading) LAST(*way).theta += short_way(ends.to.pose.theta - at.theta);
    return true;
}

/* Short steps first, since they are the quickest to check. */
static bool is_free(const planning_problem *problem, const route *way) {
    for (int is_long = 0; is_long <= 1; is_long++) {
        for (size_t i = 1; i < way->count; i++) {
            step motion = step_between(problem->rules.drive.type, way->at[i - 1], way->at[i]);
            if ((motion.length > problem->scene.robot->radius) == is_long &&
                !step_is_clear(&problem->scene, &motion, FOR_PLANNING))
                return false;
        }
    }
    return true;
}

/* Under minimize_time a step costs the greater of its length and its turn, which is at least half
 * of the sum that a curve is priced by. */
rvg_status connect_poses(const objective *aim, curve_ends ends, int tries, double *cost,
                         route *way) {
    curve_list curves;
    curves_between(aim, ends, tries,
                   *cost / aim->least * (aim->problem->costs.minimize_time ? 2 : 1), &curves);
    for (int i = 0; i < curves.count; i++) {
        TRY_MEMORY(trace(&curves.at[i], ends, way));
        if (!is_free(aim->problem, way)) continue;
        double own = aim->is_uniform ? curves.at[i].cost
                                     : route_objective(aim, way, ends.before, ends.after);
        if (!(own < *cost)) continue;
        *cost = own;
        return RVG_OK;
    }
    way->count = 0;
    return RVG_OK;
}
