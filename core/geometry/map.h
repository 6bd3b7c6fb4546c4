/* A boundary and obstacles, with the indices that the exact checks use. */
#ifndef CORE_GEOMETRY_MAP_H
#define CORE_GEOMETRY_MAP_H

#include <stdatomic.h>

#include "core/geometry/regions.h"

typedef struct {
    size_t first, count; /* among the map's points */
    uint32_t owner;
    bool
        has_sides; /* it meets no ring of its polygon, and has been turned to be open on its left */
} map_ring;

typedef struct {
    uint64_t hash; /* the same for any order and winding of its points and rings */
    box bounds;
} polygon_digest;

struct rvg_map {
    atomic_size_t references;
    size_t owner_count; /* the boundary, whether or not there is one, then the obstacles */
    box bounds;         /* of the boundary, or else of the obstacles */
    vec_list points;
    ARRAY(map_ring) rings;         /* by owner */
    ARRAY(polygon_digest) digests; /* per owner */
    outlines lines;                /* those that a robot inside the boundary can meet */
    wall_index index;
    regions regions;
};

static inline vec_list ring_points(const rvg_map *map, const map_ring *ring) {
    return (vec_list){map->points.at + ring->first, ring->count, ring->count};
}

/* A map without a boundary, of the obstacles of several such maps. The caller releases *joined. */
rvg_status map_join(const rvg_map *const *maps, size_t count, rvg_map **joined);

/* The same, of those of one map for whose owner `chosen` is true. */
rvg_status map_select(const rvg_map *map, const bool *chosen, rvg_map **selected);

#endif
