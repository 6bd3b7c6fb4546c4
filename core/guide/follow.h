/* A holonomic robot's route under zones and a preferred clearance: a weighted A* over exact poses
 * that follows the guide. Most poses only go on along the guide's way. Their other moves wait in
 * the queue, and no move is checked until its turn comes. */
#ifndef CORE_GUIDE_FOLLOW_H
#define CORE_GUIDE_FOLLOW_H

#include "core/base/heap.h"
#include "core/base/table.h"
#include "core/guide/guide.h"
#include "core/motion/path.h"

typedef struct {
    rvg_pose pose; /* its heading is not wrapped */
    double cost, estimate;
    vec downhill;
    guide_run run;
    uint32_t parent; /* NO_ID at the start */
    bool is_exempt;  /* it may share its cell */
} follow_node;

/* Starts zeroed, and may be begun again. */
typedef struct {
    guide *field; /* toward the goal */
    const objective *aim;
    rvg_goal goal;
    double stride;
    double long_axis; /* the direction, in the robot's frame, in which it needs the least width */
    double period;    /* the turn after which it is as narrow again; 0 if it is round */
    ARRAY(follow_node) nodes;
    min_heap open;
    cell_table cells; /* of position; each has a bit for every heading that is still unused */
    vec_list way_on;  /* scratch, for whoever plans a path to add */
    uint32_t nearest; /* the node with the least estimate */
} follower;

/* Each level of refinement halves the stride. */
rvg_status follow_begin(follower *f, guide *field, rvg_goal from, rvg_goal to, int refinement);

/* RVG_OK and the route, which is free and legal. RVG_GAVE_UP once `patience` moves in a row have
 * come no nearer, after which it can go on; RVG_NO_PATH if no move is left. *moves counts them. */
rvg_status follow_advance(follower *f, size_t patience, size_t *moves, route *way);

/* Adds a free path that starts at a node's pose, as far as it is legal. With `commits`, a wholly
 * legal one replaces all that waits, unless zones make it far dearer than the guide's way. */
rvg_status follow_add_path(follower *f, uint32_t from, const rvg_path *path, bool commits);

/* The heading nearest to theta at which the robot is narrowest across a direction. */
double aligned_heading(const follower *f, double theta, vec direction);

size_t follower_bytes(const follower *f);
void follower_free(follower *f);

#endif
