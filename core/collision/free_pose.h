/* The nearest free pose to one that is in collision, or that will not do for some other reason. */
#ifndef CORE_COLLISION_FREE_POSE_H
#define CORE_COLLISION_FREE_POSE_H

#include "core/geometry/vec.h"

typedef struct {
    const rvg_scene *scene;
    rvg_pose wanted;
    bool any_heading;
    double tolerance; /* how far the origin may move */
    rvg_cancel cancel;
    /* Optional. Answers RVG_OK to take a free pose, and RVG_IN_COLLISION to look further; anything
     * else ends the search. It is offered the nearest point of each edge of free space. */
    rvg_status (*filter)(void *context, rvg_pose pose);
    void *context;
} pose_search;

/* RVG_IN_COLLISION if there is none. */
rvg_status nearest_free_pose(const pose_search *search, rvg_pose *found);

#endif
