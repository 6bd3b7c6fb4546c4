/* Paths in the making, and the ways to finish and to cut them. */
#ifndef CORE_MOTION_PATH_H
#define CORE_MOTION_PATH_H

#include "core/motion/step.h"

/* A path in the making. Its headings are not wrapped, so a step may turn by any amount. */
typedef ARRAY(rvg_pose) route;

rvg_travel route_travel(const route *way);

/* Drops repeated poses, and merges turns on one spot. At least two poses go in, and come out. */
void route_tidy(route *way);

/* False when memory runs out. */
bool route_copy(route *to, const route *from);

/* Appends a leg, or its reverse. It begins at the way's last pose, but its headings may differ from
 * the way's by whole turns, which are taken out. */
bool route_extend(route *way, const route *leg, bool reversed);

/* Makes an rvg_path of the same motion, from exactly start to exactly goal: wraps the headings, and
 * cuts the steps that turn by more than pi/2. */
rvg_status route_finish(const route *way, rvg_drive_type drive, rvg_pose start, rvg_goal goal,
                        rvg_path *path);

/* A finished path with some poses marked, such as the ends of a trip's legs. It starts zeroed. */
typedef struct {
    rvg_path path;
    ARRAY(size_t) marks; /* indices of poses, in order */
} marked_path;

/* For a copy of the path that is made pose by pose: moves the marks, from `next` on, that are at
 * the index `from` to `to`. Returns the first that it left. */
static inline size_t move_marks(marked_path *way, size_t next, size_t from, size_t to) {
    for (; next < way->marks.count && way->marks.at[next] == from; next++) way->marks.at[next] = to;
    return next;
}

/* As rvg_path_subdivide, for every drive. */
rvg_status subdivide_path(marked_path *way, rvg_drive_type drive, const rvg_robot *robot,
                          double max_step, size_t max_poses);

void marked_path_free(marked_path *way);

#endif
