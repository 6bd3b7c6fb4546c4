/* A grid's pixels as polygons in the map's frame. */
#ifndef RVGD_IMPORT_POLYGONS_H
#define RVGD_IMPORT_POLYGONS_H

#include "server/import/raster/grid.h"

/* The top left corner of a pixel. */
rvg_point pixel_to_map(const ros_metadata *map, int column, int row);

/* Polygons that cover every cell but the free ones, as an array that the caller releases. Each is
 * an array of rings. If they are solid, the gaps that the robot passes stay open. Overwrites the
 * cells. */
json_t *grid_polygons(grid *image, bool are_solid);

/* Adds those polygons as obstacles. name may be NULL. */
bool grid_add_obstacles(grid *image, const char *name);

#endif
