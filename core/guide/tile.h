/* Draws the walls, fences and zones of one tile of the guide's grid. */
#ifndef CORE_GUIDE_TILE_H
#define CORE_GUIDE_TILE_H

#include "core/guide/grid.h"

/* The tile already knows its place. False when memory runs out. */
bool tile_fill(grid_tile *tile, const node_grid *grid);

#endif
