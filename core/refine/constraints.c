#include "core/refine/constraints.h"

#include "core/base/status.h"

/* Next to a fixed end, which may touch a wall, the way off it needs watching too. */
#define NEAR_AN_END 0.15

typedef struct {
    const rvg_robot *robot;
    const tip *outline; /* of the core */
    size_t count;
    double near;  /* distances beyond this are of no interest */
    double soon;  /* how far a change may carry a vertex */
    double loose; /* how far outside a cone, as a sine, a normal may be */
    constraint_list *found;
    bool out_of_memory;

    uint32_t step;
    vec origin, move;
    double theta, turn;
} gathering;

typedef struct {
    double t;
    vec at, facing;
} instant;

static instant instant_at(const gathering *g, double t) {
    return (instant){t, times(g->move, t), rotation(g->theta + g->turn * t)};
}

/* normal, on the floor, points to where the robot has more room; arm is from its origin to the
 * point of contact. */
static void add(gathering *g, double t, double gap, vec normal, vec arm) {
    double radius = g->robot->radius, room = gap - g->robot->padding - g->robot->touch / 2;
    if (gap < -1e-4 * radius || gap > g->near) return;
    constraint c = {.step = g->step,
                    .t = t,
                    .room = greater(room / radius, TOUCH_DEPTH / 8),
                    .slope = {normal.x, normal.y, cross(arm, normal) / radius}};
    g->out_of_memory |= !PUSH(*g->found, c);
}

/* a and b are relative to the step's origin. */
static void vertex_and_wall(gathering *g, const instant *now, const tip *v, vec a, vec b,
                            vec normal) {
    vec arm = rotate(v->at, now->facing), from_a = minus(plus(now->at, arm), a),
        along = minus(b, a);
    double gap = dot(normal, from_a), share = dot(from_a, along);
    if (fabs(gap) > g->near || share < 0 || share > dot(along, along)) return;
    if (gap < 0) normal = times(normal, -1);
    if (cone_holds(v->normals, times(rotate_back(normal, now->facing), -1), g->loose))
        add(g, now->t, fabs(gap), normal, arm);
}

static void watch_wall(gathering *g, const wall *w, const instant *ends, const instant *fixed) {
    vec a = minus(w->a, g->origin), b = minus(w->b, g->origin);
    double speed = dot(w->normal, g->move);
    double sides[] = {dot(w->normal, minus(ends[0].at, a)), dot(w->normal, minus(ends[1].at, a))};
    double reach = g->robot->radius + g->near;
    if (lesser(sides[0], sides[1]) > reach || greater(sides[0], sides[1]) < -reach) return;
    vec first = rotate_back(w->normal, ends[0].facing),
        last = rotate_back(w->normal, ends[1].facing);
    for (const tip *v = g->outline; v < g->outline + g->count; v++) {
        if (!cone_is_convex(v->normals)) continue;
        for (const instant *now = fixed; now->t >= 0; now++)
            vertex_and_wall(g, now, v, a, b, w->normal);
        double early = speed + g->turn * cross(v->at, first),
               late = speed + g->turn * cross(v->at, last);
        if (early * late >= 0 || early * (sides[0] + dot(first, v->at)) > 0) continue;
        instant turning_point = instant_at(g, early / (early - late));
        vertex_and_wall(g, &turning_point, v, a, b, w->normal);
    }
}

/* A corner as the robot sees it. */
typedef struct {
    instant when;
    vec at, velocity;
} passing;

static passing passing_at(const gathering *g, vec c, instant when) {
    vec at = rotate_back(minus(c, when.at), when.facing);
    return (passing){when, at,
                     minus(times(right_of(at), g->turn), rotate_back(g->move, when.facing))};
}

/* normal is in the robot's frame, and points from it to the corner. */
static void add_corner(gathering *g, const corner *c, const passing *p, double gap, vec normal,
                       double slack) {
    vec away = times(rotate(normal, p->when.facing), -1);
    if (cone_holds(c->normals, away, slack))
        add(g, p->when.t, gap, away, rotate(p->at, p->when.facing));
}

static void side_and_corner(gathering *g, const corner *c, const passing *p, size_t i) {
    const tip *v = &g->outline[i];
    vec along = minus(g->outline[i + 1 < g->count ? i + 1 : 0].at, v->at),
        offset = minus(p->at, v->at);
    double share = dot(offset, along), gap = dot(v->normals.last, offset);
    if (share >= 0 && share <= dot(along, along) && gap <= g->near)
        add_corner(g, c, p, gap, v->normals.last, g->loose);
}

static void vertex_and_corner(gathering *g, const corner *c, const passing *p, const tip *v) {
    vec offset = minus(p->at, v->at);
    if (dot(offset, offset) > g->near * g->near || !cone_is_convex(v->normals)) return;
    if (cone_holds(v->normals, unit(offset), 0)) add_corner(g, c, p, norm(offset), unit(offset), 0);
}

/* Also where it is about to, or just did: a change may bring that moment into the step. */
static void vertex_passes_corner(gathering *g, const corner *c, const passing *ends, const tip *v) {
    double early = dot(minus(ends[0].at, v->at), ends[0].velocity);
    double late = dot(minus(ends[1].at, v->at), ends[1].velocity);
    if (!cone_is_convex(v->normals) || early > g->soon * norm(ends[0].velocity) ||
        late < -g->soon * norm(ends[1].velocity))
        return;
    passing p = ends[early < 0];
    if (early < 0 && late > 0) {
        span when = {ends[0].when.t, ends[1].when.t};
        double t =
            when.low + (when.high - when.low) * nearest_fraction(v->at, ends[0].at, ends[1].at);
        vec place = minus(c->at, g->origin);
        p = passing_at(g, place, instant_at(g, t));
        if (distance(p.at, v->at) > g->near + 0.2 * g->robot->radius) return;
        t -= dot(minus(p.at, v->at), p.velocity) / dot(p.velocity, p.velocity);
        if (g->turn != 0) p = passing_at(g, place, instant_at(g, clamp(t, when.low, when.high)));
    }
    vec normal = left_of(unit(p.velocity));
    if (dot(normal, cone_middle(v->normals)) < 0) normal = times(normal, -1);
    double gap = dot(normal, minus(p.at, v->at));
    if (gap >= g->robot->padding - 1e-4 * g->robot->radius &&
        cone_holds(v->normals, normal, g->loose))
        add_corner(g, c, &p, gap, normal, g->loose);
}

static void side_and_corner_at(gathering *g, const corner *c, const passing *ends, double share,
                               size_t i) {
    double t = ends[0].when.t + (ends[1].when.t - ends[0].when.t) * share;
    passing p = passing_at(g, minus(c->at, g->origin), instant_at(g, t));
    side_and_corner(g, c, &p, i);
}

/* A change in the step's turn bows the corner's track, so a side that slides past it is watched on
 * the way, and not only where it is nearest now. */
static void side_passes_corner(gathering *g, const corner *c, const passing *ends, size_t i) {
    const tip *v = &g->outline[i];
    vec normal = v->normals.last, along = minus(g->outline[i + 1 < g->count ? i + 1 : 0].at, v->at);
    double early = dot(normal, ends[0].velocity), late = dot(normal, ends[1].velocity);
    if (early < 0 && late > 0) side_and_corner_at(g, c, ends, early / (early - late), i);
    vec from = minus(ends[0].at, v->at), track = minus(ends[1].at, ends[0].at);
    span beside = span_where((span){0, 1}, -dot(from, along), -dot(track, along));
    beside = span_where(beside, dot(from, along) - dot(along, along), dot(track, along));
    double share = beside.high - beside.low;
    if (!(share > 0) || fabs(dot(normal, plus(from, times(track, beside.low + share / 2)))) >
                            g->near + 0.1 * g->robot->radius)
        return;
    int parts = (int)ceil(share * norm(track) / (0.35 * g->robot->radius));
    for (int k = 1; k < parts; k++)
        side_and_corner_at(g, c, ends, beside.low + share * k / parts, i);
}

static void watch_corner(gathering *g, const corner *c, const instant *ends, const instant *fixed) {
    vec place = minus(c->at, g->origin);
    double reach = g->robot->radius - g->robot->clearance + g->near, length = norm(g->move);
    if (norm(from_segment(place, (vec){0, 0}, g->move)) > reach) return;
    for (const instant *now = fixed; now->t >= 0; now++) {
        passing p = passing_at(g, place, *now);
        for (size_t i = 0; dot(p.at, p.at) < reach * reach && i < g->count; i++) {
            side_and_corner(g, c, &p, i);
            vertex_and_corner(g, c, &p, &g->outline[i]);
        }
    }
    double abreast = dot(place, g->move) / (length * length);
    double from = abreast - reach / length, to = abreast + reach / length;
    passing near[] = {passing_at(g, place, from > 0 && from < 1 ? instant_at(g, from) : ends[0]),
                      passing_at(g, place, to > 0 && to < 1 ? instant_at(g, to) : ends[1])};
    for (size_t i = 0; i < g->count; i++) {
        vertex_passes_corner(g, c, near, &g->outline[i]);
        side_passes_corner(g, c, near, i);
    }
}

static void watch_step(gathering *g, const rvg_scene *scene, const route *way) {
    rvg_pose from = way->at[g->step], to = way->at[g->step + 1];
    g->origin = position(from);
    g->move = minus(position(to), g->origin);
    g->theta = from.theta;
    g->turn = to.theta - from.theta;
    instant ends[] = {instant_at(g, 0), instant_at(g, 1)};
    instant fixed[4] = {
        g->step == 0 ? instant_at(g, NEAR_AN_END) : ends[0], {.t = -1}, {.t = -1}, {.t = -1}};
    if (g->step + 2 == way->count) {
        fixed[1] = instant_at(g, 1 - NEAR_AN_END);
        fixed[2] = ends[1];
    }
    double reach = g->robot->radius - g->robot->clearance + g->near;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip walls = strip_along(wall_set(scene, k), g->origin, position(to), reach),
              corners = walls;
        for (const wall *w; (w = strip_next_wall(&walls));) watch_wall(g, w, ends, fixed);
        for (const corner *c; (c = strip_next_corner(&corners));) watch_corner(g, c, ends, fixed);
    }
}

rvg_status gather_constraints(const rvg_scene *scene, const route *way, trust_box trust,
                              constraint_list *found) {
    const rvg_robot *robot = scene->robot;
    gathering g = {.robot = robot,
                   .outline = robot->core_outline.at,
                   .count = robot->core_outline.count,
                   .near = robot->padding + (trust.move + trust.turn) * robot->radius,
                   .soon = trust.turn * robot->radius,
                   .loose = 1.5 * trust.turn + 0.05,
                   .found = found};
    found->count = 0;
    for (g.step = 0; g.step + 1 < way->count; g.step++) watch_step(&g, scene, way);
    return g.out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}
