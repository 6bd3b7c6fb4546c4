#include "core/refine/constraints.h"

#include "core/base/status.h"

/* The route's ends cannot move, and may touch a wall. A constraint at this fraction of the first
 * and last steps keeps the robot from cutting into that wall as it leaves. */
#define NEAR_AN_END 0.15

/* Contacts are watched up to this many trusts away. A change can reach further, but seldom does,
 * and the exact check catches it then. */
#define NEAR_PER_TRUST 0.8

/* Radii. A gap more negative than this is no contact, but lies behind the side that measures it. */
#define MAX_OVERLAP 1e-4

/* The least room, in touches, so that the solver starts strictly inside every constraint. */
#define MIN_ROOM (1.0 / 8)

/* Radii. How far a corner's true track, seen from the robot, may be from the chord by which a
 * vertex or a side is first judged too far off. */
#define VERTEX_TRACK_ERROR 0.2
#define SIDE_TRACK_ERROR 0.1

/* Radii between the constraints on a side that slides along a corner. */
#define SLIDE_SPACING 0.35

/* A contact counts if a turn by this many trusts, plus this many radians, could cause it. */
#define CONE_SLACK_PER_TRUST 1.5
#define MIN_CONE_SLACK 0.05

/* A step with more constraints than this is beside a finely drawn curve. Each one adds to the
 * solver's margin, so hundreds would push the robot well off the wall. */
#define CROWDED_STEP 16
/* Two constraints of such a step are alike if their times and slopes differ by less than this, and
 * only the tighter is kept. */
#define ALIKE 0.2

typedef struct {
    const rvg_robot *robot;
    const tip *outline; /* of the core */
    size_t count;
    double near;       /* distances beyond this are of no interest */
    double lookahead;  /* how far a change may carry a vertex */
    double cone_slack; /* how far outside a cone, as a sine, a normal may be */
    constraint_list *found;
    bool out_of_memory;

    uint32_t index; /* of the step in its route */
    step motion;
    vec ahead;   /* along it */
    box watched; /* all that comes near the robot, from where it starts and with x ahead */
} collector;

/* The robot at a time of the step, from where the step starts. */
typedef struct {
    double t;
    vec at, facing;
} instant;

static instant instant_at(const collector *col, double t) {
    return (instant){t, step_offset(&col->motion, t), rotation(step_pose(&col->motion, t).theta)};
}

/* normal, on the floor, points to where the robot has more room; arm is from its origin to the
 * point of contact. */
static void add_contact(collector *col, double t, double gap, vec normal, vec arm) {
    double radius = col->robot->radius, room = gap - col->robot->padding - col->robot->touch / 2;
    if (gap < -MAX_OVERLAP * radius || gap > col->near) return;
    constraint c = {.step = col->index,
                    .t = t,
                    .room = greater(room / radius, MIN_ROOM * col->robot->touch / radius),
                    .slope = {normal.x, normal.y, cross(arm, normal) / radius}};
    col->out_of_memory |= !PUSH(*col->found, c);
}

/* a and b are relative to the step's origin. */
static void vertex_and_wall(collector *col, const instant *now, const tip *v, vec a, vec b,
                            vec normal) {
    vec arm = rotate(v->at, now->facing), from_a = minus(plus(now->at, arm), a),
        along = minus(b, a);
    double gap = dot(normal, from_a), share = dot(from_a, along);
    if (fabs(gap) > col->near || share < 0 || share > dot(along, along)) return;
    if (gap < 0) normal = times(normal, -1);
    if (cone_holds(v->normals, times(rotate_back(normal, now->facing), -1), col->cone_slack))
        add_contact(col, now->t, fabs(gap), normal, arm);
}

/* Constrains each vertex at the fixed times, a list that ends with a negative one, and where it
 * stops nearing the wall. */
static void constrain_wall(collector *col, const wall *w, const instant *ends,
                           const instant *fixed) {
    vec a = minus(w->a, position(col->motion.from)), b = minus(w->b, position(col->motion.from));
    if (!boxes_meet(col->watched, box_of(rotate_back(a, col->ahead), rotate_back(b, col->ahead))))
        return;
    double speed = dot(w->normal, col->motion.move);
    double sides[] = {dot(w->normal, minus(ends[0].at, a)), dot(w->normal, minus(ends[1].at, a))};
    double reach = col->robot->radius + col->near;
    if (lesser(sides[0], sides[1]) > reach || greater(sides[0], sides[1]) < -reach) return;
    vec first = rotate_back(w->normal, ends[0].facing),
        last = rotate_back(w->normal, ends[1].facing);
    for (const tip *v = col->outline; v < col->outline + col->count; v++) {
        if (!cone_is_convex(v->normals)) continue;
        for (const instant *now = fixed; now->t >= 0; now++)
            vertex_and_wall(col, now, v, a, b, w->normal);
        double early = speed + col->motion.turn * cross(v->at, first),
               late = speed + col->motion.turn * cross(v->at, last);
        if (early * late >= 0 || early * (sides[0] + dot(first, v->at)) > 0) continue;
        instant turning_point = instant_at(col, early / (early - late));
        vertex_and_wall(col, &turning_point, v, a, b, w->normal);
    }
}

/* A corner as the robot sees it. */
typedef struct {
    instant when;
    vec at, velocity;
} corner_view;

static corner_view view_corner(const collector *col, vec c, instant when) {
    vec at = rotate_back(minus(c, when.at), when.facing);
    return (corner_view){
        when, at,
        minus(times(right_of(at), col->motion.turn), rotate_back(col->motion.move, when.facing))};
}

/* normal is in the robot's frame, and points from it to the corner. */
static void add_corner(collector *col, const corner *c, const corner_view *p, double gap,
                       vec normal, double slack) {
    vec away = times(rotate(normal, p->when.facing), -1);
    if (cone_holds(c->normals, away, slack))
        add_contact(col, p->when.t, gap, away, rotate(p->at, p->when.facing));
}

static void side_and_corner(collector *col, const corner *c, const corner_view *p, size_t i) {
    const tip *v = &col->outline[i];
    vec along = minus(col->outline[i + 1 < col->count ? i + 1 : 0].at, v->at),
        offset = minus(p->at, v->at);
    double share = dot(offset, along), gap = dot(v->normals.last, offset);
    if (share >= 0 && share <= dot(along, along) && gap <= col->near)
        add_corner(col, c, p, gap, v->normals.last, col->cone_slack);
}

static void vertex_and_corner(collector *col, const corner *c, const corner_view *p, const tip *v) {
    vec offset = minus(p->at, v->at);
    if (dot(offset, offset) > col->near * col->near || !cone_is_convex(v->normals)) return;
    if (cone_holds(v->normals, unit(offset), 0))
        add_corner(col, c, p, norm(offset), unit(offset), 0);
}

/* Constrains the moment when a vertex is nearest to a corner. If that lies just outside the step,
 * the nearer end stands for it, since a change may bring it inside. */
static void vertex_passes_corner(collector *col, const corner *c, const corner_view *ends,
                                 const tip *v) {
    double early = dot(minus(ends[0].at, v->at), ends[0].velocity);
    double late = dot(minus(ends[1].at, v->at), ends[1].velocity);
    if (!cone_is_convex(v->normals) || early > col->lookahead * norm(ends[0].velocity) ||
        late < -col->lookahead * norm(ends[1].velocity))
        return;
    corner_view p = ends[early < 0];
    if (early < 0 && late > 0) {
        span when = {ends[0].when.t, ends[1].when.t};
        double t =
            when.low + (when.high - when.low) * nearest_fraction(v->at, ends[0].at, ends[1].at);
        vec place = minus(c->at, position(col->motion.from));
        p = view_corner(col, place, instant_at(col, t));
        if (distance(p.at, v->at) > col->near + VERTEX_TRACK_ERROR * col->robot->radius) return;
        t -= dot(minus(p.at, v->at), p.velocity) / dot(p.velocity, p.velocity);
        if (col->motion.turn != 0)
            p = view_corner(col, place, instant_at(col, clamp(t, when.low, when.high)));
    }
    vec normal = left_of(unit(p.velocity));
    if (dot(normal, cone_middle(v->normals)) < 0) normal = times(normal, -1);
    double gap = dot(normal, minus(p.at, v->at));
    if (gap >= col->robot->padding - MAX_OVERLAP * col->robot->radius &&
        cone_holds(v->normals, normal, col->cone_slack))
        add_corner(col, c, &p, gap, normal, col->cone_slack);
}

static void side_and_corner_at(collector *col, const corner *c, const corner_view *ends,
                               double share, size_t i) {
    double t = ends[0].when.t + (ends[1].when.t - ends[0].when.t) * share;
    corner_view p = view_corner(col, minus(c->at, position(col->motion.from)), instant_at(col, t));
    side_and_corner(col, c, &p, i);
}

/* A change in the step's turn bows the corner's track, so a side that slides past it is constrained
 * all along, and not only where it is nearest now. */
static void side_passes_corner(collector *col, const corner *c, const corner_view *ends, size_t i) {
    const tip *v = &col->outline[i];
    vec normal = v->normals.last,
        along = minus(col->outline[i + 1 < col->count ? i + 1 : 0].at, v->at);
    double early = dot(normal, ends[0].velocity), late = dot(normal, ends[1].velocity);
    if (early < 0 && late > 0) side_and_corner_at(col, c, ends, early / (early - late), i);
    vec from = minus(ends[0].at, v->at), track = minus(ends[1].at, ends[0].at);
    span beside = span_where((span){0, 1}, -dot(from, along), -dot(track, along));
    beside = span_where(beside, dot(from, along) - dot(along, along), dot(track, along));
    double share = beside.high - beside.low;
    if (!(share > 0) || fabs(dot(normal, plus(from, times(track, beside.low + share / 2)))) >
                            col->near + SIDE_TRACK_ERROR * col->robot->radius)
        return;
    int parts = (int)ceil(share * norm(track) / (SLIDE_SPACING * col->robot->radius));
    for (int k = 1; k < parts; k++)
        side_and_corner_at(col, c, ends, beside.low + share * k / parts, i);
}

static void constrain_corner(collector *col, const corner *c, const instant *ends,
                             const instant *fixed) {
    vec place = minus(c->at, position(col->motion.from));
    if (!box_holds(col->watched, rotate_back(place, col->ahead))) return;
    double reach = col->robot->radius - col->robot->clearance + col->near,
           length = col->motion.length;
    if (norm(from_segment(place, (vec){0, 0}, col->motion.move)) > reach) return;
    for (const instant *now = fixed; now->t >= 0; now++) {
        corner_view p = view_corner(col, place, *now);
        for (size_t i = 0; dot(p.at, p.at) < reach * reach && i < col->count; i++) {
            side_and_corner(col, c, &p, i);
            vertex_and_corner(col, c, &p, &col->outline[i]);
        }
    }
    double abreast = dot(place, col->motion.move) / (length * length);
    double from = abreast - reach / length, to = abreast + reach / length;
    corner_view near[] = {
        view_corner(col, place, from > 0 && from < 1 ? instant_at(col, from) : ends[0]),
        view_corner(col, place, to > 0 && to < 1 ? instant_at(col, to) : ends[1])};
    for (size_t i = 0; i < col->count; i++) {
        vertex_passes_corner(col, c, near, &col->outline[i]);
        side_passes_corner(col, c, near, i);
    }
}

static void constrain_step(collector *col, const rvg_scene *scene, const route *way) {
    rvg_pose from = way->at[col->index], to = way->at[col->index + 1];
    col->motion = linear_step(from, to);
    instant ends[] = {instant_at(col, 0), instant_at(col, 1)};
    col->ahead =
        col->motion.length > 0 ? times(col->motion.move, 1 / col->motion.length) : (vec){1, 0};
    col->watched = box_grown(
        robot_extent(col->robot, &col->motion, col->ahead, ends[0].facing, ends[1].facing),
        col->near - col->robot->padding);
    col->watched.high.x += col->motion.length;
    instant fixed[4] = {
        col->index == 0 ? instant_at(col, NEAR_AN_END) : ends[0], {.t = -1}, {.t = -1}, {.t = -1}};
    if (col->index + 2 == way->count) {
        fixed[1] = instant_at(col, 1 - NEAR_AN_END);
        fixed[2] = ends[1];
    }
    double reach = col->robot->radius - col->robot->clearance + col->near;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip walls =
                  strip_along(wall_set(scene, k), position(col->motion.from), position(to), reach),
              corners = walls;
        for (const wall *w; (w = strip_next_wall(&walls));) constrain_wall(col, w, ends, fixed);
        for (const corner *c; (c = strip_next_corner(&corners));)
            constrain_corner(col, c, ends, fixed);
    }
}

static bool are_alike(const void *first, const void *second) {
    const constraint *a = first, *b = second;
    bool alike = fabs(a->t - b->t) < ALIKE;
    for (int k = 0; k < 3; k++) alike &= fabs(a->slope[k] - b->slope[k]) < ALIKE;
    return alike;
}

static int by_room(const void *first, const void *second) {
    const constraint *a = first, *b = second;
    return a->room != b->room ? COMPARE(a->room, b->room) : COMPARE(a->t, b->t);
}

rvg_status gather_constraints(const rvg_scene *scene, const route *way, double trust,
                              constraint_list *found) {
    const rvg_robot *robot = scene->robot;
    collector col = {.robot = robot,
                     .outline = robot->core_outline.at,
                     .count = robot->core_outline.count,
                     .near = robot->padding + NEAR_PER_TRUST * trust * robot->radius,
                     .lookahead = trust * robot->radius,
                     .cone_slack = CONE_SLACK_PER_TRUST * trust + MIN_CONE_SLACK,
                     .found = found};
    found->count = 0;
    for (col.index = 0; col.index + 1 < way->count; col.index++) {
        size_t first = found->count;
        constrain_step(&col, scene, way);
        size_t count = found->count - first;
        if (count > CROWDED_STEP)
            found->count =
                first + array_thin(found->at + first, count, sizeof *found->at, by_room, are_alike);
    }
    return col.out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}
