/* Adds knots where a trajectory needs to bend, and takes out those that it can do without. */
#ifndef CORE_OPTIMIZE_MESH_H
#define CORE_OPTIMIZE_MESH_H

#include "core/optimize/trajectory.h"

/* Appends the knot at time t of the step that leaves the list's last. False without memory. */
bool mesh_add_cut(const trajectory *track, knot_list *out, const step *motion, double t);

/* Swaps the trajectory's knots with these. */
void mesh_replace(trajectory *track, knot_list *knots);

/* Cuts sharp steps, and long ones near their ends. The motion stays the same. */
rvg_status mesh_divide(trajectory *track, knot_list *scratch);

/* Cuts each step where a wall pressed hardest on its middle in the solved model, whose steps are
 * the trajectory's. The motion stays the same. */
rvg_status mesh_divide_at_contacts(trajectory *track, const qp *solved, knot_list *scratch);

/* These two move the track by up to `error`, in radii, which the next rounds must make good. */

/* Drops the steps that have shrunk to nothing. */
void mesh_drop_short_steps(trajectory *track, double error);

/* Joins steps that continue one arc, and makes lines and spins of those that nearly are. */
void mesh_simplify(trajectory *track, double error);

#endif
