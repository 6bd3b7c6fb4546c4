/* Joins two poses by an arc, a line and an arc, as steps that the drive can follow at speed. */
#ifndef CORE_TRIP_FILLET_H
#define CORE_TRIP_FILLET_H

#include "core/motion/path.h"
#include "core/motion/problem.h"

typedef struct {
    rvg_pose pose;
    double direction; /* of the origin's motion */
    double radius;    /* of the arc there; at 0 the direction changes on the spot */
    bool any_heading; /* of a last end without an arc: the robot keeps the heading that it has */
} fillet_end;

/* Appends the poses after from.pose up to to.pose, with wrapped headings. A holonomic robot turns
 * evenly along the way. RVG_NO_PATH if an arc would have to turn by more than pi. */
rvg_status add_fillet(route *out, const planning_problem *problem, fillet_end from, fillet_end to);

#endif
