/* One leg of a trip, by the planner that suits the drive and the rules. */
#ifndef CORE_PLAN_LEG_H
#define CORE_PLAN_LEG_H

#include "core/motion/problem.h"

/* Either end may leave its heading open; its pose is then at some heading that is free. */
typedef struct {
    rvg_goal from, to;
    gear before; /* in which the robot came to `from`: leaving in the other is a cusp */
    gear after;  /* in which it will leave `to` */
    /* If not 0, a path whose objective is above this is of no use. A driven leg may then answer
     * RVG_GAVE_UP, though it has a path. */
    double most;
} leg;

/* The cheapest path between two free poses, which has passed the exact check. The caller frees
 * *path. Adds the time that it took to *timing. */
rvg_status plan_leg(const rvg_graph *graph, rvg_workspace *workspace,
                    const planning_problem *problem, leg ends, rvg_path *path, rvg_timing *timing);

#endif
