#include "core/cost/clearance.h"

#include "core/geometry/ring.h"

/* Walls oppose each other if their pushes on the robot meet at a cosine below this. */
#define OPPOSED (-0.1)

static vec shorter(vec a, vec b) {
    return dot(a, a) < dot(b, b) ? a : b;
}

/* Whether one side of a convex outline shows at once that the segment ab is at least that far. */
static bool is_beyond(const rvg_robot *robot, vec a, vec b, double apart) {
    const footprint *shape = &robot->shape;
    for (size_t i = 0; robot->hull.count == shape->points.count && i < shape->points.count; i++) {
        vec normal = shape->normals.at[i];
        if (lesser(dot(normal, a), dot(normal, b)) - dot(normal, shape->points.at[i]) >= apart)
            return true;
    }
    return false;
}

/* The shortest vector from the segment ab to an outline that it does not cross. */
static vec to_outline(const footprint *shape, vec a, vec b) {
    vec least = {INFINITY, 0};
    for (size_t i = 0; i < shape->points.count; i++) {
        vec from = shape->points.at[i], normal = shape->normals.at[i],
            to = ring_next(&shape->points, i);
        vec a_off = minus(a, from), b_off = minus(b, from);
        /* The nearest point lies on a side that faces the wall. */
        if (dot(normal, a_off) < 0 && dot(normal, b_off) < 0) continue;
        least = shorter(least, shorter(from_segment(from, a, b), from_segment(to, a, b)));
        least = shorter(least,
                        times(shorter(from_segment(a, from, to), from_segment(b, from, to)), -1));
    }
    return least;
}

nearest_wall wall_ahead(const rvg_scene *scene, rvg_pose pose, vec push, double most) {
    const rvg_robot *robot = scene->robot;
    vec at = position(pose), facing = {0, 0};
    double nearest = most + robot->clearance;
    const wall *found = NULL;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), at, at, robot->radius + most);
        for (const wall *w; (w = strip_next_wall(&near));) {
            vec a = minus(w->a, at), b = minus(w->b, at);
            if (dot(a, push) < 0 && dot(b, push) < 0) continue;
            double reach = robot->radius - robot->clearance + nearest;
            vec gap = from_segment((vec){0, 0}, a, b);
            if (dot(gap, gap) >= reach * reach) continue;
            if (same_point(facing, (vec){0, 0})) facing = rotation(pose.theta);
            a = rotate_back(a, facing);
            b = rotate_back(b, facing);
            if (is_beyond(robot, a, b, nearest)) continue;
            gap = to_outline(&robot->shape, a, b);
            double apart = norm(gap);
            if (apart >= nearest || dot(rotate(gap, facing), push) > OPPOSED * apart * norm(push))
                continue;
            nearest = apart;
            found = w;
        }
    }
    return (nearest_wall){clamp(nearest - robot->clearance, 0, most), found};
}
