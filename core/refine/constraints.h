/* What keeps each step of a route clear, to first order.
 *
 * Two polygons in motion are nearest where a vertex meets a wall, a side meets a corner, or a
 * vertex passes a corner; and in time, at a pose or where that distance stops falling. Each such
 * near miss gives one linear constraint on the two poses of its step. */
#ifndef CORE_REFINE_CONSTRAINTS_H
#define CORE_REFINE_CONSTRAINTS_H

#include "core/refine/refinement.h"

/* In radii and radians, room + dot(slope, the change of the pose at t in the step) >= 0. */
typedef struct {
    uint32_t step;
    double t, room, slope[3];
    double slack, multiplier, change; /* the solver's */
} constraint;

typedef ARRAY(constraint) constraint_list;

/* Replaces *found with those that a change of about `trust` radii and radians could reach. */
rvg_status gather_constraints(const rvg_scene *scene, const route *way, double trust,
                              constraint_list *found);

#endif
