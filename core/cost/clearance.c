#include "core/cost/clearance.h"

/* Walls oppose each other if their pushes on the robot meet at a cosine below this. */
#define OPPOSED (-0.1)

static vec shorter(vec a, vec b) {
    return dot(a, a) < dot(b, b) ? a : b;
}

/* The shortest vector from the segment ab to an outline that it does not cross. */
static vec to_outline(const vec_list *outline, vec a, vec b) {
    vec from = LAST(*outline), least = {INFINITY, 0};
    for (size_t i = 0; i < outline->count; from = outline->at[i++]) {
        vec to = outline->at[i];
        vec back = shorter(from_segment(a, from, to), from_segment(b, from, to));
        least = shorter(least, shorter(from_segment(to, a, b), times(back, -1)));
    }
    return least;
}

double wall_gap_ahead(const rvg_scene *scene, rvg_pose pose, vec push, double most) {
    const rvg_robot *robot = scene->robot;
    vec at = position(pose), facing = {0, 0};
    double nearest = most + robot->clearance;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), at, at, robot->radius + most);
        for (const wall *w; (w = strip_next_wall(&near));) {
            double reach = robot->radius - robot->clearance + nearest;
            vec gap = from_segment(at, w->a, w->b);
            if (dot(gap, gap) >= reach * reach) continue;
            if (same_point(facing, (vec){0, 0})) facing = rotation(pose.theta);
            gap = to_outline(&robot->shape.points, rotate_back(minus(w->a, at), facing),
                             rotate_back(minus(w->b, at), facing));
            double apart = norm(gap);
            if (dot(rotate(gap, facing), push) <= OPPOSED * apart * norm(push))
                nearest = lesser(nearest, apart);
        }
    }
    return clamp(nearest - robot->clearance, 0, most);
}
