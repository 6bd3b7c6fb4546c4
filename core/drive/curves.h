/* The ways from one pose to another on open floor: the curves of Dubins and of Reeds and Shepp for
 * a steered robot, and turns on the spot and lines for a differential one. */
#ifndef CORE_DRIVE_CURVES_H
#define CORE_DRIVE_CURVES_H

#include "core/drive/arc.h"

#define MAX_ARCS 5
#define MAX_CURVES 4

typedef struct {
    double heading; /* at the start */
    arc arcs[MAX_ARCS];
    int count;
    double cost; /* on open floor, with the cusps at its ends */
} curve;

/* The cheapest few, in order. */
typedef struct {
    curve at[MAX_CURVES];
    int count;
} curve_list;

/* An end may leave its heading open. */
typedef struct {
    rvg_goal from, to;
    gear before, after; /* the robot's gear on either side, or NO_GEAR */
} curve_ends;

/* At most `wanted`, and only those that cost less than limit. */
void curves_between(const objective *aim, curve_ends ends, int wanted, double limit,
                    curve_list *found);

/* Replaces *way with the cheapest free one of the first `tries` curves, if its objective is below
 * *cost, and lowers that. Otherwise *way is empty. Its headings go on from ends.from's. */
rvg_status connect_poses(const objective *aim, curve_ends ends, int tries, double *cost,
                         route *way);

#endif
