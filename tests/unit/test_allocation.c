/* Fails each allocation in turn. */
#include <string.h>

#include "core/base/status.h"
#include "tests/unit/check.h"
#include "tests/unit/failing_allocator.h"

/* A slanted aisle through a wall, with the start inside it and a post beyond. */
static const vec room[] = {{0, 0}, {12, 0}, {12, 8}, {0, 8}};
static const vec below[] = {{4, -1}, {8, -1}, {8, 4}, {4, 3}};
static const vec above[] = {{4, 3.85}, {8, 4.85}, {8, 9}, {4, 9}};
static const vec post[] = {{9.5, 3}, {10.5, 3}, {10, 3.6}};
static const vec plug[] = {{1, 5}, {3.15, 5}, {3.15, 5.2}, {-1, 5.2}};
static const vec notched[] = {{-0.6, -0.4}, {0.6, -0.4}, {0.4, 0}, {0.6, 0.4}, {-0.6, 0.4}};

typedef struct {
    rvg_map *map, *extra;
    rvg_robot *robot;
    rvg_graph *graph, *loaded;
    rvg_workspace *workspace;
    rvg_path path, second;
    rvg_layer_view view;
} holdings;

static rvg_status make_and_reload(holdings *h) {
    rvg_polygon walls[] = {{.outer = RING(below)}, {.outer = RING(above)}};
    rvg_polygon extra[] = {{.outer = RING(post)}, {.outer = RING(plug)}};
    TRY(rvg_map_create(&RING(room), walls, COUNT(walls), &h->map, NULL));
    TRY(rvg_map_create(NULL, extra, COUNT(extra), &h->extra, NULL));
    TRY(rvg_robot_create(RING(notched), 0, &h->robot, NULL));
    TRY(rvg_graph_build(h->map, h->robot, &(rvg_build_options){.resolution = 4, .threads = 1},
                        &h->graph));
    size_t size;
    const void *blob = rvg_graph_blob(h->graph, &size);
    void *copy = blob ? malloc(size) : NULL;
    if (!copy) return RVG_NO_MEMORY;
    TRY(rvg_graph_load(h->map, h->robot, memcpy(copy, blob, size), size, &h->loaded));
    return rvg_graph_view_layer(h->loaded, 0, room[0], room[2], 1000, &h->view);
}

static rvg_status use_everything(holdings *h) {
    TRY(make_and_reload(h));
    TRY(rvg_workspace_create(&h->workspace));
    rvg_query query = rvg_default_query();
    query.start = (rvg_pose){6, 3.925, atan(0.25)};
    query.extra = h->extra;
    rvg_scene scene = {h->map, h->extra, h->robot};
    TRY(rvg_find_free_pose(&scene, (rvg_pose){11, 0.3, 2}, false, 1, query.cancel,
                           &query.goal.pose));
    TRY(rvg_plan(h->loaded, h->workspace, &query, &h->path, NULL));
    TRY(rvg_path_subdivide(&h->path, h->robot, 0.5, 1000));
    TRY(rvg_path_append(&h->second, &h->path));

    rvg_goal goals[8];
    rvg_outcome outcomes[COUNT(goals)];
    for (size_t i = 0; i < COUNT(goals); i++) goals[i] = (rvg_goal){{2, 7, (double)i}, i == 0};
    query.refine = false;
    TRY(rvg_plan_many(h->loaded, h->workspace, &query, goals + 1, 1, outcomes));
    query.extra = NULL;
    return rvg_plan_many(h->loaded, h->workspace, &query, goals, COUNT(goals), outcomes);
}

static rvg_status run_failing(long allocation) {
    holdings h = {0};
    until_failure = allocation;
    rvg_status status = use_everything(&h);
    rvg_layer_view_free(&h.view);
    rvg_path_free(&h.path);
    rvg_path_free(&h.second);
    rvg_workspace_free(h.workspace);
    rvg_graph_release(h.graph);
    rvg_graph_release(h.loaded);
    rvg_robot_release(h.robot);
    rvg_map_release(h.map);
    rvg_map_release(h.extra);
    assert_int_equal(live, 0);
    return status;
}

TEST(any_failed_allocation_is_reported_and_leaks_nothing) {
    assert_ok(run_failing(-1));
    long allocations = -1 - until_failure;
    assert_true(allocations > 200);
    for (long i = 0; i < allocations; i++) assert_int_equal(run_failing(i), RVG_NO_MEMORY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_failed_allocation_is_reported_and_leaks_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
