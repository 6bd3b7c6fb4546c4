/* Seeded random rooms and robots. */
#ifndef TESTS_UNIT_WORLDS_H
#define TESTS_UNIT_WORLDS_H

#include "core/geometry/vec.h"

#define ROOM_SIZE 12.0
#define MAX_OBSTACLES 16
#define MAX_POINTS 8
#define FOOTPRINT_KINDS 6

typedef struct {
    vec points[MAX_POINTS];
    size_t count;
} polygon;

typedef struct {
    uint64_t random;
    polygon boundary, footprint, obstacles[MAX_OBSTACLES];
    size_t obstacle_count;
    double clearance;
    rvg_map *map;
    rvg_robot *robot;
    rvg_scene scene;
} world;

/* The seed chooses the kind of footprint too. Obstacles may overlap and cross the boundary. */
world world_make(uint64_t seed, size_t obstacle_count, double clearance);
void world_free(world *w);

double uniform(world *w, double low, double high);
rvg_pose random_pose(world *w);
rvg_pose free_pose(world *w, const rvg_scene *scene, const double *theta);

/* Of some of the world's obstacles, with or without its boundary. */
rvg_map *map_of(const world *w, size_t first, size_t count, bool bounded);
rvg_graph *graph_of(rvg_map *map, rvg_robot *robot, int resolution, int threads);

/* Byte for byte. */
void assert_same_graph(const rvg_graph *a, const rvg_graph *b);

#endif
