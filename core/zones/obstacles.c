/* Blocked zones as obstacles of one query. */
#include "core/base/status.h"
#include "core/zones/zones.h"

static rvg_status add_obstacles(rvg_map *map, const rvg_map *more) {
    uint32_t shift = (uint32_t)map->owner_count - 1;
    for (size_t i = 0; i < more->lines.walls.count; i++) {
        TRY_MEMORY(PUSH(map->lines.walls, more->lines.walls.at[i]));
        LAST(map->lines.walls).owner += shift;
    }
    for (size_t i = 0; i < more->lines.corners.count; i++) {
        TRY_MEMORY(PUSH(map->lines.corners, more->lines.corners.at[i]));
        LAST(map->lines.corners).owner += shift;
    }
    map->owner_count += more->owner_count - 1;
    if (more->lines.walls.count > 0)
        map->bounds = box_with(box_with(map->bounds, more->bounds.low), more->bounds.high);
    return RVG_OK;
}

static rvg_status join(rvg_map *map, const rvg_zones *zones, const rvg_map *extra) {
    if (extra) TRY(add_obstacles(map, extra));
    box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    zone_search all = zones_near(zones, everywhere, RULE_UNMAPPED);
    for (const zone *z; (z = next_zone(&all));) TRY(add_obstacles(map, z->area));
    TRY(regions_build(&map->regions, &map->lines, map->bounds, false));
    return wall_index_build(&map->index, &map->lines, 0, 0);
}

rvg_status zones_as_obstacles(const rvg_zones *zones, const rvg_map *extra, rvg_map **joined) {
    *joined = NULL;
    if (!(zones_rules(zones) & RULE_UNMAPPED)) return RVG_OK;
    rvg_map *map = allocate(1, sizeof *map);
    TRY_MEMORY(map);
    atomic_init(&map->references, 1);
    map->owner_count = 1;
    map->bounds = EMPTY_BOX;
    rvg_status status = join(map, zones, extra);
    if (status == RVG_OK)
        *joined = map;
    else
        rvg_map_release(map);
    return status;
}
