/* Reads the geometry that environments and requests share. */
#ifndef RVGD_SHAPES_H
#define RVGD_SHAPES_H

#include "server/base/geometry.h"
#include "server/input/field.h"

bool read_coordinate(const field *at, double *coordinate);

/* Counts its points against --max-vertices. */
bool read_ring(const field *at, rvg_ring *ring);

/* A missing field is an empty list. */
bool read_obstacles(const field *at, obstacle_list *obstacles);

/* {"x", "y", "theta"}. With has_theta not NULL, theta may be left out. */
bool read_pose(const field *at, rvg_pose *pose, bool *has_theta);

/* True for RVG_OK. Otherwise blames the ring, or the one of obstacles that the fault names. */
bool accept_geometry(rvg_status status, const rvg_fault *fault, const field *ring,
                     const field *obstacles);

#endif
