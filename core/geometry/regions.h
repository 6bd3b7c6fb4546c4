/* Which polygons hold a point, by the even-odd rule. */
#ifndef CORE_GEOMETRY_REGIONS_H
#define CORE_GEOMETRY_REGIONS_H

#include "core/geometry/walls.h"

#define BOUNDARY_OWNER 0

/* Horizontal bands, each with the walls that cross it, grouped by owner. */
typedef struct {
    double bottom, per_band;
    int count;
    bool bounded;
    uint32_t *starts;
    struct band_wall {
        vec low, high;
        uint32_t owner;
    } * walls;
} regions;

typedef enum { IN_THE_OPEN, IN_AN_OBSTACLE, OUT_OF_BOUNDS } whereabouts;

/* lines has each owner's walls together. Free *bands even on failure. */
rvg_status regions_build(regions *bands, const outlines *lines, bool bounded);
void regions_free(regions *bands);

whereabouts regions_locate(const regions *bands, vec p);

#endif
