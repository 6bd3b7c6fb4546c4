/* What a robot must keep clear of: the map's walls, and those of a query's own obstacles. */
#ifndef CORE_GEOMETRY_SCENE_H
#define CORE_GEOMETRY_SCENE_H

#include "core/geometry/map.h"
#include "core/geometry/robot.h"

static inline int wall_set_count(const rvg_scene *scene) {
    return scene->extra ? 2 : 1;
}

/* The map's own set is the first. */
static inline const wall_index *wall_set(const rvg_scene *scene, int k) {
    return k == 0 ? &scene->map->index : &scene->extra->index;
}

static inline point_location scene_locate(const rvg_scene *scene, vec p) {
    point_location where = regions_locate(&scene->map->regions, p);
    return where == IN_THE_OPEN && scene->extra ? regions_locate(&scene->extra->regions, p) : where;
}

/* Whether no wall comes nearer to p than radius. */
static inline bool scene_disc_is_clear(const rvg_scene *scene, vec p, double radius) {
    for (int k = 0; k < wall_set_count(scene); k++)
        if (!disc_is_clear(wall_set(scene, k), p, radius)) return false;
    return true;
}

#endif
