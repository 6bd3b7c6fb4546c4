/* Blocked zones as obstacles of one query. */
#include "core/base/status.h"
#include "core/zones/zones.h"

typedef ARRAY(const rvg_map *) map_list;

static bool add_map(map_list *maps, const rvg_map *map) {
    return PUSH(*maps, map); /* NOLINT(bugprone-sizeof-expression): an array of pointers */
}

static rvg_status list_maps(map_list *maps, const rvg_zones *zones, const rvg_map *extra) {
    if (extra) TRY_MEMORY(add_map(maps, extra));
    box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    zone_search all = zones_near(zones, everywhere, RULE_UNMAPPED);
    for (const zone *z; (z = next_zone(&all));) TRY_MEMORY(add_map(maps, z->area));
    return RVG_OK;
}

rvg_status zones_as_obstacles(const rvg_zones *zones, const rvg_map *extra, rvg_map **joined) {
    *joined = NULL;
    if (!(zones_rules(zones) & RULE_UNMAPPED)) return RVG_OK;
    map_list maps = {0};
    rvg_status status = list_maps(&maps, zones, extra);
    if (status == RVG_OK) status = map_join(maps.at, maps.count, joined);
    free(maps.at);
    return status;
}
