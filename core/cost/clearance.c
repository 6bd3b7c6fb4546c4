#include "core/cost/clearance.h"

/* The square of the distance from an outline to the segment ab, if that is below `least`. */
static double nearer_squared(const vec_list *outline, vec a, vec b, double least) {
    vec from = LAST(*outline);
    for (size_t i = 0; i < outline->count; from = outline->at[i++]) {
        vec to = outline->at[i];
        vec gaps[] = {from_segment(to, a, b), from_segment(a, from, to), from_segment(b, from, to)};
        for (int k = 0; k < 3; k++) least = lesser(least, dot(gaps[k], gaps[k]));
    }
    return least;
}

double wall_gap(const rvg_scene *scene, rvg_pose pose, double most) {
    const rvg_robot *robot = scene->robot;
    vec at = position(pose), facing = {0, 0};
    double nearest = most + robot->clearance;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), at, at, robot->radius + most);
        for (const wall *w; (w = strip_next_wall(&near));) {
            double reach = robot->radius - robot->clearance + nearest;
            vec gap = from_segment(at, w->a, w->b);
            if (dot(gap, gap) >= reach * reach) continue;
            if (facing.x == 0 && facing.y == 0) facing = rotation(pose.theta);
            nearest =
                sqrt(nearer_squared(&robot->shape.points, rotate_back(minus(w->a, at), facing),
                                    rotate_back(minus(w->b, at), facing), nearest * nearest));
        }
    }
    return clamp(nearest - robot->clearance, 0, most);
}
