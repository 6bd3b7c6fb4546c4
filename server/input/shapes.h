/* Reads the geometry that environments and requests share. */
#ifndef RVGD_SHAPES_H
#define RVGD_SHAPES_H

#include "server/base/geometry.h"
#include "server/input/field.h"

bool read_coordinate(const field *at, double *coordinate);

bool looks_like_degrees(double angle);

/* Radians. Warns of what looks like degrees. */
bool read_angle(const field *at, double *angle);

/* False once the document has more than --max-vertices. */
bool count_vertices(const field *at, size_t count);

/* Counts its points against --max-vertices. */
bool read_ring(const field *at, rvg_ring *ring);

/* The members "polygon" and "holes" of an object. */
bool read_polygon(const field *object, rvg_polygon *polygon);

/* A missing field is an empty list. */
bool read_obstacles(const field *at, obstacle_list *obstacles);

/* True for RVG_OK. Otherwise blames the ring, or the one of obstacles that the fault names. */
bool accept_geometry(rvg_status status, const rvg_fault *fault, const field *ring,
                     const field *obstacles);

#endif
