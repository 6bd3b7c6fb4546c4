#include "tests/unit/worlds.h"

#include <string.h>

#include "tests/unit/check.h"

static const polygon footprints[FOOTPRINT_KINDS] = {
    {{{-0.6, -0.4}, {0.6, -0.4}, {0.6, 0.4}, {-0.6, 0.4}}, 4},
    {{{-0.4, -0.4}, {0.4, -0.4}, {0.4, 0.4}, {-0.4, 0.4}}, 4},
    {{{-0.3, -0.3}, {1.0, 0}, {-0.3, 0.4}}, 3},
    {{{0, 0}, {1.1, 0}, {1.1, 0.25}, {0.25, 0.25}, {0.25, 0.9}, {0, 0.9}}, 6},
    {{{-0.5, -0.5},
      {0.5, -0.5},
      {0.5, -0.3},
      {-0.3, -0.3},
      {-0.3, 0.3},
      {0.5, 0.3},
      {0.5, 0.5},
      {-0.5, 0.5}},
     8},
    {{{0.5, -0.1}, {1.6, -0.1}, {1.6, 0.1}, {0.5, 0.1}}, 4}};

double uniform(world *w, double low, double high) {
    w->random = w->random * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (double)(w->random >> 11) / 0x1p53;
}

static polygon star(world *w) {
    polygon p = {.count = (size_t)uniform(w, 3, MAX_POINTS)};
    vec centre;
    centre.x = uniform(w, 0, ROOM_SIZE);
    centre.y = uniform(w, 0, ROOM_SIZE);
    double radius = uniform(w, 0.1, 1.8), first = uniform(w, 0, TAU);
    for (size_t i = 0; i < p.count; i++)
        p.points[i] =
            plus(centre, times(rotation(first + TAU * i / p.count), radius * uniform(w, 0.3, 1)));
    return p;
}

static rvg_ring ring_of(const polygon *p) {
    return (rvg_ring){p->points, p->count};
}

rvg_map *map_of(const world *w, size_t first, size_t count, bool bounded) {
    rvg_polygon obstacles[MAX_OBSTACLES] = {0};
    for (size_t i = 0; i < count; i++) obstacles[i].outer = ring_of(&w->obstacles[first + i]);
    rvg_ring boundary = ring_of(&w->boundary);
    rvg_map *map;
    assert_ok(rvg_map_create(bounded ? &boundary : NULL, obstacles, count, &map, NULL));
    return map;
}

world world_make(uint64_t seed, size_t obstacle_count, double clearance) {
    world w = {.random = seed * 0x9e3779b97f4a7c15u + 1,
               .boundary = {{{0, 0},
                             {ROOM_SIZE, 0},
                             {ROOM_SIZE, ROOM_SIZE},
                             {7, ROOM_SIZE},
                             {6, 9},
                             {5, ROOM_SIZE},
                             {0, ROOM_SIZE}},
                            7},
               .footprint = footprints[seed % FOOTPRINT_KINDS],
               .obstacle_count = obstacle_count,
               .clearance = clearance};
    for (size_t i = 0; i < obstacle_count; i++) w.obstacles[i] = star(&w);
    w.map = map_of(&w, 0, obstacle_count, true);
    assert_ok(rvg_robot_create(ring_of(&w.footprint), clearance, &w.robot, NULL));
    w.scene = (rvg_scene){w.map, NULL, w.robot};
    return w;
}

void world_free(world *w) {
    rvg_map_release(w->map);
    rvg_robot_release(w->robot);
}

rvg_pose random_pose(world *w) {
    rvg_pose pose;
    pose.x = uniform(w, 0, ROOM_SIZE);
    pose.y = uniform(w, 0, ROOM_SIZE);
    pose.theta = uniform(w, -PI, PI);
    return pose;
}

rvg_pose free_pose(world *w, const rvg_scene *scene, const double *theta) {
    for (;;) {
        rvg_pose pose = random_pose(w);
        if (theta) pose.theta = *theta;
        if (rvg_check_pose(scene, pose) == RVG_OK) return pose;
    }
}

rvg_graph *graph_of(rvg_map *map, rvg_robot *robot, int resolution, int threads) {
    rvg_build_options options = rvg_default_build_options();
    options.resolution = resolution;
    options.threads = threads;
    rvg_graph *graph;
    assert_ok(rvg_graph_build(map, robot, &options, &graph));
    return graph;
}

void assert_same_graph(const rvg_graph *a, const rvg_graph *b) {
    assert_int_equal(rvg_graph_part_count(a), rvg_graph_part_count(b));
    for (size_t i = 0; i < rvg_graph_part_count(a); i++) {
        size_t a_size, b_size;
        const void *of_a = rvg_graph_part(a, i, &a_size), *of_b = rvg_graph_part(b, i, &b_size);
        assert_int_equal(a_size, b_size);
        assert_true(a_size == 0 || memcmp(of_a, of_b, a_size) == 0);
    }
}
