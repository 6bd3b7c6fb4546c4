/* A wall and a convex piece are as deep in each other as their least overlap along the normals of
 * either. An interval of the motion passes if one such overlap is small at both of its ends, with
 * room for the bend of the tracks between them. Any other is halved. To shrink the footprint
 * instead would let a sharp tip in many times deeper. */
#include "core/collision/penetration.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* A share of the depth. An overlap that exceeds it by less may be judged either way. */
#define DEPTH_PRECISION 0.01

typedef struct {
    const step *motion;
    const piece *piece;
    const wall *wall;
    double depth, slack;
} penetration;

/* The wall, in the robot's frame. */
static wall wall_seen(const penetration *p, double t) {
    vec offset = step_offset(p->motion, t), origin = position(p->motion->from);
    vec facing = rotation(p->motion->from.theta + p->motion->turn * t);
    return (wall){.a = rotate_back(minus(minus(p->wall->a, origin), offset), facing),
                  .b = rotate_back(minus(minus(p->wall->b, origin), offset), facing),
                  .normal = rotate_back(p->wall->normal, facing)};
}

static span extent_from(const piece *part, const wall *w) {
    span along = piece_along(part, w->normal);
    return (span){along.low - dot(w->normal, w->a), along.high - dot(w->normal, w->a)};
}

static double depth_behind(const side *s, const wall *w) {
    return s->offset - lesser(dot(s->normal, w->a), dot(s->normal, w->b));
}

/* At least the depth at any time of the interval, and just that if it has no length. */
static double depth_bound(const penetration *p, span when) {
    wall first = wall_seen(p, when.low), last = wall_seen(p, when.high);
    span from = extent_from(p->piece, &first), to = extent_from(p->piece, &last);
    double share = when.high - when.low;
    double least = lesser(greater(from.high, to.high), -lesser(from.low, to.low)) +
                   step_bend(p->motion, share, p->piece->radius);
    double far = greater(norm(first.a), norm(first.b)) + p->motion->length * share;
    double bend = step_bend_seen(p->motion, share, far);
    for (const side *s = p->piece->sides; s < p->piece->sides + p->piece->count; s++)
        least = lesser(least, greater(depth_behind(s, &first), depth_behind(s, &last)) + bend);
    return least;
}

/* An early time of the interval at which it is too deep, or infinity. */
static double too_deep_at(const penetration *p, span when) {
    if (depth_bound(p, when) <= p->depth + p->slack) return INFINITY;
    double middle = (when.low + when.high) / 2;
    if (depth_bound(p, (span){when.low, when.low}) > p->depth || middle == when.low ||
        middle == when.high)
        return when.low;
    double t = too_deep_at(p, (span){when.low, middle});
    return isinf(t) ? too_deep_at(p, (span){middle, when.high}) : t;
}

/* Wholly inside an obstacle, the robot meets no wall. */
static bool is_buried(const rvg_scene *scene, rvg_pose pose, double depth) {
    vec inner = inner_point(scene->robot, pose);
    return scene_locate(scene, inner) != IN_THE_OPEN &&
           scene_disc_is_clear(scene, inner, greater(depth - scene->robot->inner_radius, 0));
}

rvg_status check_penetration(const rvg_scene *scene, const step *motion, double depth,
                             rvg_cancel cancel, double *t) {
    const rvg_robot *robot = scene->robot;
    penetration p = {motion, .depth = depth, .slack = DEPTH_PRECISION * depth + robot->touch};
    *t = is_buried(scene, motion->from, depth) ? 0
         : is_buried(scene, motion->to, depth) ? 1
                                               : INFINITY;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), position(motion->from), position(motion->to),
                                 robot->radius + step_bend(motion, 1, 0));
        while (*t > 0 && (p.wall = strip_next_wall(&near))) {
            if (!wall_blocks_step(p.wall, robot, motion, FOR_VERDICTS)) continue;
            TRY(cancel_status(cancel));
            for (size_t i = 0; i < robot->core.pieces.count; i++) {
                p.piece = &robot->core.pieces.at[i];
                *t = lesser(*t, too_deep_at(&p, (span){0, lesser(*t, 1)}));
            }
        }
    }
    return isinf(*t) ? RVG_OK : RVG_IN_COLLISION;
}
