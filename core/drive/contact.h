/* How far the robot can drive an arc before it touches something, in closed form.
 *
 * On an arc every point of the robot goes round one centre, and so does every corner as the robot
 * sees it. With the tangent of half the angle as the unknown, the moment at which such a point
 * reaches a line or a circle is the root of a quadratic. */
#ifndef CORE_DRIVE_CONTACT_H
#define CORE_DRIVE_CONTACT_H

#include "core/drive/arc.h"
#include "core/geometry/scene.h"

typedef struct {
    vec a, b, normal;
    box bounds;
    int open_side;
} near_wall;

typedef struct {
    vec at;
    const corner *source;
} near_corner;

/* The walls round a pose, in the robot's frame. Starts zeroed, and may be gathered again. */
typedef struct {
    const rvg_robot *robot;
    ARRAY(near_wall) walls;
    ARRAY(near_corner) corners;
} surroundings;

/* For arcs of at most that travel from a free pose. */
rvg_status surroundings_gather(surroundings *near, const rvg_scene *scene, rvg_pose pose,
                               double travel);

/* The share of the arc up to the first contact; 1 if there is none. It turns by at most a quarter.
 */
double free_share(const surroundings *near, arc move);

void surroundings_free(surroundings *near);

#endif
