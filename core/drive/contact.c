#include "core/drive/contact.h"

#include "core/base/status.h"

/* In touches from the robot's core. It lies between what the exact check demands of a planned step
 * and of a pose, so every free pose can be left, and every move found here passes that check. */
#define CONTACT_GAP 0.28
/* In touches. A point that rounding has put this far past its limit is still at it. */
#define CONTACT_ROUNDING 0.2

/* Time is 2 tan(turn * t / 2) / turn, which is t itself on a line. Then a point p with velocity v
 * is at p + time * (v + time * turn / 2 * left_of(v)) / (1 + q * time^2). */
typedef struct {
    arc move;
    double q;
    double padding, rounding;
    double first; /* the time of the first contact so far */
} sweep;

rvg_status surroundings_gather(surroundings *near, const rvg_scene *scene, rvg_pose pose,
                               double travel) {
    near->robot = scene->robot;
    near->walls.count = near->corners.count = 0;
    vec origin = position(pose), facing = rotation(pose.theta);
    double reach = scene->robot->radius + travel;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip walls = strip_along(wall_set(scene, k), origin, origin, reach), corners = walls;
        for (const wall *w; (w = strip_next_wall(&walls));) {
            vec a = rotate_back(minus(w->a, origin), facing);
            vec b = rotate_back(minus(w->b, origin), facing);
            TRY_MEMORY(PUSH(near->walls, (near_wall){a, b, rotate_back(w->normal, facing),
                                                     box_of(a, b), w->open_side}));
        }
        for (const corner *c; (c = strip_next_corner(&corners));)
            if (distance_squared(c->at, origin) <= reach * reach)
                TRY_MEMORY(PUSH(near->corners,
                                (near_corner){rotate_back(minus(c->at, origin), facing), c}));
    }
    return RVG_OK;
}

static vec velocity_at(arc move, vec p) {
    return (vec){move.travel - move.turn * p.y, move.turn * p.x};
}

/* When a * time^2 + b * time + c falls through 0, or else a time that is not before the limit. Most
 * pairs never meet, and cost no root. */
static inline double falling_root(double a, double b, double c, double limit) {
    bool changes_sign = c >= 0 && (a * limit + b) * limit + c < 0;
    if (!changes_sign && b * (b + 2 * a * limit) >= 0) return limit;
    double squared = b * b - 4 * a * c;
    if (squared < 0) return limit;
    double time = b < 0 ? 2 * c / (sqrt(squared) - b) : -(b + sqrt(squared)) / (2 * a);
    return time >= 0 ? time : limit;
}

/* The point p, moving as `move` has it, against the side of the segment ab that normal points to.
 */
static inline void point_and_side(sweep *s, arc move, vec p, vec a, vec b, vec normal) {
    vec v = velocity_at(move, p);
    double gap = dot(normal, minus(p, a)) - s->padding;
    if (gap < 0 && gap > -s->rounding) gap = 0;
    double time =
        falling_root(move.turn / 2 * cross(v, normal) + s->q * gap, dot(normal, v), gap, s->first);
    if (time >= s->first) return;
    vec moved =
        times(plus(v, times(left_of(v), time * move.turn / 2)), time / (1 + s->q * time * time));
    vec along = right_of(normal);
    double at = dot(along, plus(minus(p, a), moved)), end = dot(along, minus(b, a));
    if (at > lesser(end, 0) - s->rounding && at < greater(end, 0) + s->rounding) s->first = time;
}

/* With a clearance, a vertex and a corner can meet without either touching a side. */
static void vertex_and_corner(sweep *s, vec vertex, vec place) {
    vec v = velocity_at(s->move, vertex), offset = minus(vertex, place);
    double gap = greater(dot(offset, offset) - s->padding * s->padding, 0);
    double time = falling_root(s->q * gap + dot(v, v) + s->move.turn * cross(v, offset),
                               2 * dot(offset, v), gap, s->first);
    s->first = lesser(time, s->first);
}

/* Holds the robot throughout the move. */
static box swept_box(const rvg_robot *robot, arc move, vec half_turn, double padding) {
    box body = robot->core.bounds, swept = body;
    vec end = times(half_turn, move.travel * (move.turn == 0 ? 1 : 2 * half_turn.y / move.turn));
    vec facing = rotate(half_turn, half_turn);
    for (int i = 0; i < 4; i++) {
        vec p = {i & 1 ? body.low.x : body.high.x, i & 2 ? body.low.y : body.high.y};
        swept = box_with(swept, plus(end, rotate(p, facing)));
    }
    double bend = fabs(move.turn) * (robot->radius * fabs(move.turn) + fabs(move.travel)) / 8;
    return box_grown(swept, bend + 2 * padding);
}

static void meet_wall(sweep *s, const tip_list *outline, const near_wall *w) {
    for (int way = -1; way <= 1; way += 2) {
        if (w->open_side == -way) continue;
        for (const tip *v = outline->at; v < outline->at + outline->count; v++)
            point_and_side(s, s->move, v->at, w->a, w->b, times(w->normal, way));
    }
}

static void meet_corner(sweep *s, const rvg_robot *robot, vec place) {
    const tip_list *outline = &robot->core_outline;
    for (size_t i = 0; i < outline->count; i++) {
        const tip *v = &outline->at[i], *next = &outline->at[i + 1 < outline->count ? i + 1 : 0];
        point_and_side(s, arc_part(s->move, -1), place, v->at, next->at, v->normals.last);
        if (robot->padding > 0) vertex_and_corner(s, v->at, place);
    }
}

double free_share(const surroundings *near, arc move) {
    if (near->walls.count == 0) return 1;
    const rvg_robot *robot = near->robot;
    double half = move.turn / 2;
    vec half_turn = half == 0 ? (vec){1, 0} : rotation(half);
    double end = half == 0 ? 1 : half_turn.y / (half_turn.x * half);
    sweep s = {move, half * half, robot->padding + CONTACT_GAP * robot->touch,
               CONTACT_ROUNDING * robot->touch, end};
    box swept = swept_box(robot, move, half_turn, s.padding);
    for (const near_wall *w = near->walls.at; w < near->walls.at + near->walls.count; w++)
        if (boxes_meet(w->bounds, swept)) meet_wall(&s, &robot->core_outline, w);
    for (size_t i = 0; i < near->corners.count; i++)
        if (box_holds(swept, near->corners.at[i].at))
            meet_corner(&s, robot, near->corners.at[i].at);
    if (s.first == end) return 1;
    return half == 0 ? s.first : atan(s.first * half) / half;
}

void surroundings_free(surroundings *near) {
    free(near->walls.at);
    free(near->corners.at);
}
