#include "core/guide/grid.h"

#include "core/base/status.h"
#include "core/geometry/scene.h"
#include "core/guide/tile.h"

/* In radii of the disc. Where it passes, walls and fences are at least sqrt(3) radii apart, and
 * any channel sqrt(2) cells wide holds a chain of nodes. */
#define FINEST_CELL 1.2
/* Along the map's longer side. It bounds the directory to 2 MB. */
#define MOST_CELLS 8192
/* In cells. Nodes lie off the round coordinates at which maps have their walls. */
#define GRID_SHIFT ((vec){0.381966, 0.276393})
/* In cells. A preferred clearance beyond this would have each tile read much of the map. */
#define LONGEST_RANGE 24

static double disc_radius(const rvg_robot *robot) {
    return robot->inner_radius + robot->clearance;
}

double grid_finest_cell(const rvg_robot *robot) {
    return FINEST_CELL * disc_radius(robot);
}

rvg_status node_grid_begin(node_grid *grid, const objective *aim, double cell) {
    for (; grid->used > 0; grid->used--) {
        const grid_tile *tile = grid->tiles.at[grid->used - 1];
        grid->directory.at[(tile->row * grid->tile_columns + tile->column) / TILE_SIDE] = NULL;
    }
    const rvg_scene *scene = &aim->problem->scene;
    box bounds = box_grown(scene->map->bounds, scene->robot->radius);
    vec size = minus(bounds.high, bounds.low);
    grid->aim = aim;
    grid->cell = greater(cell, greater(size.x, size.y) / MOST_CELLS);
    grid->is_coarse = grid->cell > grid_finest_cell(scene->robot);
    grid->origin = minus(bounds.low, times(plus(GRID_SHIFT, (vec){1, 1}), grid->cell));
    grid->radius = (float)(disc_radius(scene->robot) / grid->cell);
    grid->range = grid->radius + (float)clamp(aim->room / grid->cell, LINE_SLACK, LONGEST_RANGE);
    vec far = to_cells(grid, bounds.high);
    grid->tile_columns = (int)(far.x + 2) / TILE_SIDE + 1;
    grid->tile_rows = (int)(far.y + 2) / TILE_SIDE + 1;
    size_t needed = (size_t)grid->tile_columns * grid->tile_rows;
    TRY_MEMORY(RESERVE(grid->directory, needed));
    while (grid->directory.count < needed) grid->directory.at[grid->directory.count++] = NULL;
    return RVG_OK;
}

grid_tile *grid_make_tile(node_grid *grid, int tile_column, int tile_row) {
    if (grid->used == grid->tiles.count) {
        grid_tile *fresh = RESERVE(grid->tiles, grid->used + 1) ? allocate(1, sizeof *fresh) : NULL;
        if (!fresh) return NULL;
        grid->tiles.at[grid->tiles.count++] = fresh;
    }
    grid_tile *tile = grid->tiles.at[grid->used];
    tile->column = tile_column * TILE_SIDE;
    tile->row = tile_row * TILE_SIDE;
    tile->number = (uint32_t)grid->used;
    if (!tile_fill(tile, grid)) return NULL;
    grid->used++;
    return grid->directory.at[tile_row * grid->tile_columns + tile_column] = tile;
}

size_t node_grid_bytes(const node_grid *grid) {
    size_t bytes = (grid->directory.room + grid->tiles.room) * sizeof(void *);
    for (size_t i = 0; i < grid->tiles.count; i++)
        bytes += sizeof(grid_tile) + ARRAY_BYTES(grid->tiles.at[i]->barriers) +
                 grid->tiles.at[i]->zones.room * sizeof(void *);
    return bytes;
}

void node_grid_free(node_grid *grid) {
    for (size_t i = 0; i < grid->tiles.count; i++) {
        free(grid->tiles.at[i]->barriers.at);
        free(grid->tiles.at[i]->zones.at);
        free(grid->tiles.at[i]);
    }
    free(grid->tiles.at);
    free(grid->directory.at);
}
