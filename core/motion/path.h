#ifndef CORE_MOTION_PATH_H
#define CORE_MOTION_PATH_H

#include "core/motion/step.h"

/* A path in the making. Its headings are not wrapped, so a step may turn by any amount. */
typedef ARRAY(rvg_pose) route;

rvg_travel route_travel(const route *way);

/* Drops repeated poses, and joins the turns on one spot. It has and keeps at least two poses. */
void route_tidy(route *way);

/* False when memory runs out. */
bool route_copy(route *to, const route *from);

/* Appends a leg, or its reverse, that begins where the way ends but for whole turns. */
bool route_extend(route *way, const route *leg, bool reversed);

/* The same motion as an rvg_path, from exactly start to exactly goal. */
rvg_status route_finish(const route *way, rvg_drive_type drive, rvg_pose start, rvg_goal goal,
                        rvg_path *path);

#endif
