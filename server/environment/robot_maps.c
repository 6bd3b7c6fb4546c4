#include "server/environment/robot_maps.h"

#include <stdlib.h>
#include <string.h>

#include "server/environment/revision.h"
#include "server/input/shapes.h"

/* Each map copies every obstacle. Past this many besides the common one, a robot's own blocked
 * zones stay out of its map: plans still avoid them, as they do a request's obstacles. */
enum { MOST_OWN_MAPS = 8 };

typedef struct {
    environment *env;
    const environment *previous;
    rvg_cancel cancel;
    field boundary, obstacles, zones;
    rvg_polygon *polygons; /* the obstacles, then the common blocked zones, then room for more */
    size_t common_polygons;
    rvg_zones *common_zones;
    size_t *indices; /* room for one of each zone */
    size_t own_maps;
} map_builder;

/* The zones that name the robot, or with NULL those that name none. Valid until the next call. */
static zone_selection select_zones(const map_builder *builder, const char *robot) {
    const zone_list *zones = &builder->env->floor.zones;
    zone_selection selected = {builder->indices, 0};
    for (size_t i = 0; i < zones->count; i++)
        if (robot ? zone_names_robot(&zones->items[i], robot) : zones->items[i].robot_count == 0)
            selected.indices[selected.count++] = i;
    return selected;
}

static bool keep_selection(const map_builder *builder, zone_selection selected,
                           zone_selection *kept) {
    kept->indices = field_allocate(&builder->zones, selected.count, sizeof *kept->indices);
    if (!kept->indices) return false;
    memcpy(kept->indices, selected.indices, selected.count * sizeof *kept->indices);
    kept->count = selected.count;
    return true;
}

static bool same_selection(zone_selection a, zone_selection b) {
    return a.count == b.count && memcmp(a.indices, b.indices, a.count * sizeof *a.indices) == 0;
}

/* Puts the blocked ones after the first `count` polygons, and returns the new count. */
static size_t add_blocked(map_builder *builder, size_t count, zone_selection selected) {
    for (size_t i = 0; i < selected.count; i++) {
        const rvg_zone *zone = &builder->env->floor.zones.items[selected.indices[i]].rules;
        if (zone->blocked) builder->polygons[count++] = zone->area;
    }
    return count;
}

/* Among the maps of env, which may be NULL, and of its first `robots` robots. */
static rvg_map *find_map(const environment *env, size_t robots, digest walls) {
    if (!env) return NULL;
    for (size_t i = 0; i < robots; i++)
        if (digest_equal(env->robots[i].walls, walls)) return env->robots[i].map;
    return digest_equal(env->walls, walls) ? env->map : NULL;
}

/* Of the first `count` polygons, whose digest is walls. */
static bool make_map(const map_builder *builder, size_t count, digest walls, rvg_map **map) {
    const environment *previous = builder->previous;
    rvg_map *kept = find_map(previous, previous ? previous->robot_count : 0, walls);
    if (kept) {
        *map = rvg_map_retain(kept);
        return true;
    }
    const floor_plan *floor = &builder->env->floor;
    rvg_fault fault = {.obstacle = -1};
    rvg_status status = rvg_map_create_cancellable(&floor->boundary, builder->polygons, count,
                                                   builder->cancel, map, &fault);
    if (status == RVG_CANCELLED)
        return refuse(builder->zones.source->why, PROBLEM_TIMEOUT,
                      "reading the environment was cancelled");
    if (fault.obstacle >= (ptrdiff_t)floor->obstacles.count)
        return accept_geometry(status, &fault, &builder->zones, NULL);
    return accept_geometry(status, &fault, &builder->boundary, &builder->obstacles);
}

static bool make_common(map_builder *builder) {
    environment *env = builder->env;
    const floor_plan *floor = &env->floor;
    if (!keep_selection(builder, select_zones(builder, NULL), &env->common)) return false;
    for (size_t i = 0; i < floor->obstacles.count; i++)
        builder->polygons[i] = floor->obstacles.polygons[i];
    builder->common_polygons = add_blocked(builder, floor->obstacles.count, env->common);
    env->walls = digest_walls(floor->boundary, builder->polygons, builder->common_polygons);
    return zones_compile(&builder->zones, &floor->zones, env->common, true, NULL,
                         &builder->common_zones) &&
           make_map(builder, builder->common_polygons, env->walls, &env->map);
}

/* The common map, an earlier robot's, or a new one. */
static bool choose_map(map_builder *builder, environment_robot *robot) {
    environment *env = builder->env;
    size_t count = add_blocked(builder, builder->common_polygons, robot->own);
    if (count > builder->common_polygons) {
        robot->walls = digest_walls(env->floor.boundary, builder->polygons, count);
        rvg_map *shared = find_map(env, (size_t)(robot - env->robots), robot->walls);
        if (shared) {
            robot->map = rvg_map_retain(shared);
            return true;
        }
        if (builder->own_maps++ < MOST_OWN_MAPS)
            return make_map(builder, count, robot->walls, &robot->map);
    }
    robot->walls = env->walls;
    robot->map = rvg_map_retain(env->map);
    return true;
}

static size_t vertices_of(const rvg_polygon *polygon) {
    size_t count = polygon->outer.count;
    for (size_t i = 0; i < polygon->hole_count; i++) count += polygon->holes[i].count;
    return count;
}

/* A zone is compiled once for each different selection that holds it. Reading it counted one. */
static bool count_copies(const map_builder *builder, const environment_robot *robot) {
    const environment *env = builder->env;
    for (size_t i = 0; i < robot->own.count; i++) {
        const site_zone *zone = &env->floor.zones.items[robot->own.indices[i]];
        const environment_robot *first = env->robots;
        while (!zone_names_robot(zone, first->name)) first++;
        field at = field_item(&builder->zones, robot->own.indices[i]);
        if (first != robot && !count_vertices(&at, vertices_of(&zone->rules.area))) return false;
    }
    return true;
}

static bool equip_robot(map_builder *builder, environment_robot *robot) {
    environment *env = builder->env;
    zone_selection own = select_zones(builder, robot->name);
    for (const environment_robot *other = env->robots; other < robot; other++)
        if (same_selection(other->own, own)) {
            robot->own = other->own;
            robot->walls = other->walls;
            robot->map = rvg_map_retain(other->map);
            robot->zones = other->zones ? rvg_zones_retain(other->zones) : NULL;
            return true;
        }
    return keep_selection(builder, own, &robot->own) && count_copies(builder, robot) &&
           choose_map(builder, robot) &&
           zones_compile(&builder->zones, &env->floor.zones, robot->own, robot->map != env->map,
                         builder->common_zones, &robot->zones);
}

bool robot_maps_make(const field *root, environment *env, const environment *previous,
                     rvg_cancel cancel) {
    size_t zones = env->floor.zones.count;
    map_builder builder = {
        .env = env,
        .previous = previous,
        .cancel = cancel,
        .boundary = field_member(root, "boundary"),
        .obstacles = field_member(root, "obstacles"),
        .zones = field_member(root, "zones"),
        .polygons = malloc((env->floor.obstacles.count + zones + 1) * sizeof(rvg_polygon)),
        .indices = malloc((zones + 1) * sizeof(size_t))};
    bool made = builder.polygons && builder.indices ? make_common(&builder)
                                                    : refuse_no_memory(root->source->why);
    for (size_t i = 0; made && i < env->robot_count; i++) {
        environment_robot *robot = &env->robots[i];
        made = equip_robot(&builder, robot);
        robot->shape = digest_join(robot->walls, digest_ring(robot->footprint));
    }
    rvg_zones_release(builder.common_zones);
    free(builder.polygons);
    free(builder.indices);
    return made;
}
