/* Plans with the core alone, and prints a pose on each line. After `make install`:
 *
 *     cc library.c $(pkg-config --cflags --libs rvg) && ./a.out
 */
#include <rvg.h>
#include <stdio.h>

static const rvg_point ROOM[] = {{0, 0}, {12, 0}, {12, 8}, {0, 8}};
static const rvg_point WALL[] = {{5, 0}, {7, 0}, {7, 5}, {5, 5}};
static const rvg_point FOOTPRINT[] = {{-0.6, -0.4}, {0.6, -0.4}, {0.6, 0.4}, {-0.6, 0.4}};

int main(void) {
    const rvg_ring boundary = {ROOM, 4};
    const rvg_polygon wall = {.outer = {WALL, 4}};
    const rvg_build_options options = rvg_default_build_options();
    rvg_query query = rvg_default_query();
    query.start = (rvg_pose){2, 2, 0};
    query.goal.pose = (rvg_pose){10, 2, 0};

    rvg_map *map = NULL;
    rvg_robot *robot = NULL;
    rvg_graph *graph = NULL;
    rvg_workspace *workspace = NULL;
    rvg_path path = {0};
    rvg_status status = rvg_map_create(&boundary, &wall, 1, &map, NULL);
    if (status == RVG_OK) status = rvg_robot_create((rvg_ring){FOOTPRINT, 4}, 0, &robot, NULL);
    if (status == RVG_OK) status = rvg_graph_build(map, robot, &options, &graph);
    if (status == RVG_OK) status = rvg_workspace_create(&workspace);
    if (status == RVG_OK) status = rvg_plan(graph, workspace, &query, &path, NULL);

    if (status != RVG_OK) fprintf(stderr, "%s\n", rvg_status_text(status));
    for (size_t i = 0; i < path.count; i++)
        printf("%g %g %g\n", path.poses[i].x, path.poses[i].y, path.poses[i].theta);

    rvg_path_free(&path);
    rvg_workspace_free(workspace);
    rvg_graph_release(graph);
    rvg_robot_release(robot);
    rvg_map_release(map);
    return status != RVG_OK;
}
