/* A quick proof that no path exists at any resolution. */
#ifndef CORE_COLLISION_BARRIER_H
#define CORE_COLLISION_BARRIER_H

#include "core/rvg.h"

/* RVG_UNREACHABLE if even a disc inside the robot cannot get from the start to the goal, both of
 * which are free; otherwise RVG_OK. */
rvg_status find_barrier(const rvg_scene *scene, rvg_pose start, rvg_goal goal, rvg_cancel cancel);

#endif
