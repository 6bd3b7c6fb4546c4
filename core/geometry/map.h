#ifndef CORE_GEOMETRY_MAP_H
#define CORE_GEOMETRY_MAP_H

#include <stdatomic.h>

#include "core/geometry/regions.h"

struct rvg_map {
    atomic_size_t references;
    size_t owner_count; /* the boundary, whether or not there is one, then the obstacles */
    box bounds;         /* of the boundary, or else of the obstacles */
    outlines lines;     /* those that a robot inside the boundary can meet */
    wall_index index;
    regions regions;
};

#endif
