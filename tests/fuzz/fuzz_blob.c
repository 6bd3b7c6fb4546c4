/* A damaged graph, loaded and planned on. It may be refused or find nothing, but a path that it
 * gives is true. The first byte chooses the robot and the query. */
#include "core/rvg.h"
#include "tests/fuzz/fuzz.h"

#define RING(...)                                                                                  \
    { (const rvg_point[]){__VA_ARGS__}, sizeof((rvg_point[]){__VA_ARGS__}) / sizeof(rvg_point) }

static const rvg_ring boundary = RING({0, 0}, {12, 0}, {12, 8}, {0, 8});
static const rvg_polygon obstacles[] = {{.outer = RING({5, 0}, {6, 0}, {6, 5}, {5, 5})},
                                        {.outer = RING({8, 4}, {10, 5}, {8, 6.5})}};
static const rvg_polygon pallet = {.outer = RING({3, 4}, {4, 4}, {4, 5})};
static const rvg_ring footprints[] = {
    RING({-0.6, -0.3}, {0.6, -0.3}, {0.6, 0.3}, {-0.6, 0.3}),
    RING({-0.4, -0.4}, {0.6, -0.4}, {0.6, -0.1}, {-0.1, -0.1}, {-0.1, 0.5}, {-0.4, 0.5})};
static const rvg_goal goals[] = {{{10, 2, 2}, false}, {{11, 7, 0}, true}};

static rvg_map *map, *extra;
static rvg_robot *robots[2];
static specimen blobs[2];
static rvg_workspace *workspace;

static void prepare(void) {
    require(rvg_map_create(&boundary, obstacles, 2, &map, NULL) == RVG_OK);
    require(rvg_map_create(NULL, &pallet, 1, &extra, NULL) == RVG_OK);
    require(rvg_workspace_create(&workspace) == RVG_OK);
    rvg_build_options options = rvg_default_build_options();
    options.resolution = 6;
    options.threads = 1;
    for (int i = 0; i < 2; i++) {
        rvg_graph *graph;
        size_t size;
        require(rvg_robot_create(footprints[i], 0, &robots[i], NULL) == RVG_OK);
        require(rvg_graph_build(map, robots[i], &options, &graph) == RVG_OK);
        const void *blob = rvg_graph_blob(graph, &size);
        blobs[i] = specimen_of(blob, size);
        rvg_graph_release(graph);
    }
}

static rvg_status plan(const rvg_graph *graph, const rvg_robot *robot, uint8_t choice) {
    rvg_query query = rvg_default_query();
    query.start = (rvg_pose){2, 2, 0.3};
    query.goal = goals[choice >> 1 & 1];
    query.beta = choice >> 2 & 1;
    query.extra = choice & 8 ? extra : NULL;
    query.refine = choice >> 4 == 1;
    query.turn_on_spot = choice >> 4 == 2;
    rvg_path path = {0};
    rvg_status status = rvg_plan(graph, workspace, &query, &path, NULL);
    if (status == RVG_OK) {
        rvg_scene scene = {map, query.extra, robot};
        rvg_pose first = path.poses[0], last = path.poses[path.count - 1];
        require(first.x == query.start.x && first.y == query.start.y);
        require(last.x == query.goal.pose.x && last.y == query.goal.pose.y);
        require(rvg_check_path(&scene, path.poses, path.count, query.cancel, NULL) == RVG_OK);
    }
    rvg_path_free(&path);

    rvg_outcome outcomes[2];
    rvg_layer_view view;
    if (choice >> 4 == 3) rvg_plan_many(graph, workspace, &query, goals, 2, outcomes);
    if (choice >> 4 == 4 && rvg_graph_view_layer(graph, choice, boundary.points[0],
                                                 boundary.points[2], 1000, &view) == RVG_OK)
        rvg_layer_view_free(&view);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!map) prepare();
    if (size == 0) return 0;
    rvg_robot *robot = robots[data[0] & 1];
    size_t blob_size;
    void *blob = specimen_damage(&blobs[data[0] & 1], data + 1, size - 1, &blob_size);
    rvg_graph *graph = NULL;
    rvg_status status = rvg_graph_load(map, robot, blob, blob_size, &graph);
    require(status == RVG_OK || status == RVG_BAD_BLOB);
    if (status == RVG_OK) status = plan(graph, robot, data[0]);
    require(size > 1 || status == RVG_OK); /* undamaged */
    rvg_graph_release(graph);
    return 0;
}
