/* Which polygons hold a point, by the even-odd rule. */
#ifndef CORE_GEOMETRY_REGIONS_H
#define CORE_GEOMETRY_REGIONS_H

#include "core/geometry/walls.h"

#define BOUNDARY_OWNER 0

/* Horizontal bands, cut into a few blocks. A block has all the walls in its band of each polygon
 * that reaches into it, grouped by owner. */
typedef struct {
    vec low, scale;
    int bands, columns;
    bool bounded;
    uint32_t *starts;
    struct band_wall {
        vec low, high;
        uint32_t owner;
    } * walls;
} regions;

typedef enum { IN_THE_OPEN, IN_AN_OBSTACLE, OUT_OF_BOUNDS } point_location;

/* lines has each owner's walls together. Free *blocks even on failure. */
rvg_status regions_build(regions *blocks, const outlines *lines, box bounds, bool bounded);
void regions_free(regions *blocks);

point_location regions_locate(const regions *blocks, vec p);

/* Whether p is inside one polygon. */
bool regions_holds(const regions *blocks, uint32_t owner, vec p);

/* How many walls regions_locate reads for p. */
size_t regions_cost(const regions *blocks, vec p);

#endif
