/* Particular maps and robots: tight gaps between a query's obstacles, fine curves, round robots,
 * and the limits on a search's memory and on the work of reading a map. */
#include "core/collision/motion.h"
#include "core/plan/query.h"
#include "core/plan/workspace.h"
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

static const vec room[] = {{0, 0}, {10, 0}, {10, 10}, {0, 10}};
static const vec cart[] = {{-0.5, -0.3}, {0.5, -0.3}, {0.5, 0.3}, {-0.5, 0.3}};

typedef struct {
    rvg_map *map;
    rvg_robot *robot;
    rvg_graph *graph;
    rvg_workspace *workspace;
} setting;

static setting set_up(const rvg_polygon *obstacles, size_t count, rvg_ring outline) {
    setting s;
    assert_ok(rvg_map_create(&RING(room), obstacles, count, &s.map, NULL));
    assert_ok(rvg_robot_create(outline, 0, &s.robot, NULL));
    assert_ok(rvg_workspace_create(&s.workspace));
    s.graph = graph_of(s.map, s.robot, 36, 1);
    return s;
}

static void tear_down(setting *s) {
    rvg_workspace_free(s->workspace);
    rvg_graph_release(s->graph);
    rvg_robot_release(s->robot);
    rvg_map_release(s->map);
}

static double length_of(const setting *s, rvg_pose start, rvg_pose goal, const rvg_map *extra) {
    rvg_query query = {start, {goal, false}, .alpha = 1, .refine = true, .extra = extra};
    rvg_path path;
    assert_ok(rvg_plan(s->graph, s->workspace, &query, &path, NULL));
    double length = rvg_measure(path.poses, path.count).length;
    rvg_path_free(&path);
    return length;
}

static rvg_ring circle(vec *points, size_t count, vec centre, double radius) {
    for (size_t i = 0; i < count; i++)
        points[i] = plus(centre, times(rotation(TAU * i / count), radius));
    return (rvg_ring){points, count};
}

/* The shortest way of a point from (1, 5) to (9, 5), round a disc between them. */
static double length_round_disc(double radius) {
    return 2 * (sqrt(16 - radius * radius) + radius * asin(radius / 4));
}

/* The gap is 0.65 wide for a robot of 0.6, and slanted by 0.1 radians, so no even layer fits it. */
TEST(a_slanted_aisle_between_a_querys_obstacles_is_found) {
    static const vec below[] = {
        {4.7038, -2.0649}, {6.6938, -1.8652}, {6.0275, 4.7765}, {4.0374, 4.5768}};
    static const vec above[] = {
        {3.9725, 5.2235}, {5.9626, 5.4232}, {5.2962, 12.0649}, {3.3062, 11.8652}};
    rvg_polygon walls[] = {{.outer = RING(below)}, {.outer = RING(above)}};
    setting s = set_up(NULL, 0, RING(cart));
    rvg_map *extra;
    assert_ok(rvg_map_create(NULL, walls, 2, &extra, NULL));
    assert_near(length_of(&s, (rvg_pose){1, 1, 0}, (rvg_pose){9, 1, 0}, extra), 12.14, 0.12);
    rvg_map_release(extra);
    tear_down(&s);
}

TEST(a_finer_curve_makes_no_larger_graph_and_a_path_within_half_a_percent) {
    static vec points[4000];
    uint64_t vertices[2];
    for (int fine = 0; fine < 2; fine++) {
        rvg_polygon column = {.outer = circle(points, fine ? 4000 : 400, (vec){5, 5}, 2)};
        setting s = set_up(&column, 1, RING(cart));
        vertices[fine] = rvg_graph_describe(s.graph).vertices;
        assert_near(length_of(&s, (rvg_pose){1, 5, 0}, (rvg_pose){9, 5, 0}, NULL),
                    length_round_disc(2.3), 0.005 * 9.36);
        tear_down(&s);
    }
    assert_in_range(vertices[1], 100, 2 * vertices[0]);
}

/* The graph's outline of the curve lies a little further out than the true one. */
TEST(a_robot_that_touches_a_fine_curve_gets_away) {
    static vec points[1000];
    rvg_polygon column = {.outer = circle(points, COUNT(points), (vec){5, 5}, 2)};
    setting s = set_up(&column, 1, RING(cart));
    for (int i = 0; i < 5; i++) {
        vec out = rotation(i * 0.31);
        rvg_pose touching = pose_at(plus((vec){5, 5}, times(out, 2.3)), i * 0.31 + PI / 2);
        rvg_pose opposite = pose_at(minus((vec){5, 5}, times(out, 3)), 0);
        assert_near(length_of(&s, touching, opposite, NULL), 7.6, 0.3);
        assert_near(length_of(&s, opposite, touching, NULL), 7.6, 0.3);
    }
    tear_down(&s);
}

TEST(a_round_robot_has_one_layer) {
    vec outline[16], points[64];
    rvg_polygon column = {.outer = circle(points, COUNT(points), (vec){5, 5}, 2)};
    setting s = set_up(&column, 1, circle(outline, COUNT(outline), (vec){0, 0}, 0.3));
    assert_int_equal(s.graph->stack.layers, 1);
    assert_near(length_of(&s, (rvg_pose){1, 5, 0.2}, (rvg_pose){9, 5, 2}, NULL),
                length_round_disc(2.3), 0.02);
    tear_down(&s);
}

TEST(a_workspace_counts_its_memory_and_keeps_to_its_limit) {
    vec points[64];
    rvg_polygon column = {.outer = circle(points, COUNT(points), (vec){5, 5}, 2)};
    setting s = set_up(&column, 1, RING(cart));
    rvg_query query = {{1, 5, 0}, {{9, 5, 0}, false}, .alpha = 1};
    rvg_path path;
    length_of(&s, query.start, query.goal.pose, NULL);
    size_t used = rvg_workspace_bytes(s.workspace);
    assert_true(used > 10000);
    rvg_workspace_limit(s.workspace, used / 10);
    rvg_workspace_trim(s.workspace);
    assert_int_equal(rvg_workspace_bytes(s.workspace), 0);
    assert_int_equal(rvg_plan(s.graph, s.workspace, &query, &path, NULL), RVG_NO_MEMORY);
    rvg_workspace_limit(s.workspace, used);
    length_of(&s, query.start, query.goal.pose, NULL);
    tear_down(&s);
}

/* A plan comes to this search only where the graph lacks a link, so it is called directly. */
TEST(a_complete_search_finds_a_free_way_in_either_direction) {
    static const vec slab[] = {{4, 0}, {6, 0}, {6, 4}, {4, 4}};
    setting s = set_up(&(rvg_polygon){.outer = RING(slab)}, 1, RING(cart));
    rvg_workspace *work = s.workspace;
    rvg_pose ends[] = {{2, 1, 0.3}, {8, 1, 2}};
    search_query q;
    assert_ok(make_search_query(&q, s.graph, &(rvg_query){ends[0], .alpha = 1}));
    for (int k = 0; k < 2; k++) {
        assert_ok(
            terminal_attach(&work->start, &q, &work->search.tools, fixed_heading(ends[k]), true));
        assert_ok(terminal_attach(&work->goal, &q, &work->search.tools, fixed_heading(ends[1 - k]),
                                  true));
        assert_ok(search_completely(&work->search, &q, &work->start, &work->goal, &work->way));
        assert_true(same_point(position(work->way.at[0]), position(ends[k])));
        assert_near(turn_between(LAST(work->way), ends[1 - k]), 0, 1e-9);
        for (size_t i = 1; i < work->way.count; i++)
            assert_true(can_move(&q.scene, work->way.at[i - 1], work->way.at[i]));
        assert_near(route_travel(&work->way).length, 9.85, 0.1);
    }
    tear_down(&s);
}

static bool count_poll(void *left) {
    return --*(long *)left < 0;
}

/* Polls come at even steps of work, so their number measures it. */
static long polls_to_read_arc(size_t count, long allowed, rvg_status expected) {
    vec *points = allocate(count + 4, sizeof *points);
    assert_non_null(points);
    points[0] = (vec){0, 200};
    points[2] = (vec){300, 0};
    points[3] = (vec){300, 200};
    for (size_t i = 0; i < count; i++)
        points[4 + i] = plus((vec){150, 200}, rotation(-PI * i / (count - 1)));
    long left = allowed;
    rvg_map *map;
    assert_int_equal(rvg_map_create_cancellable(&(rvg_ring){points, count + 4}, NULL, 0,
                                                (rvg_cancel){count_poll, &left}, &map, NULL),
                     expected);
    rvg_map_release(map);
    free(points);
    return allowed - left;
}

TEST(a_fine_boundary_is_read_in_near_linear_work_and_can_be_cancelled) {
    long few = polls_to_read_arc(4000, INT32_MAX, RVG_OK);
    assert_in_range(polls_to_read_arc(40000, INT32_MAX, RVG_OK), 5 * few, 15 * few);
    for (int tenth = 0; tenth < 10; tenth++)
        polls_to_read_arc(4000, few * tenth / 10, RVG_CANCELLED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slanted_aisle_between_a_querys_obstacles_is_found),
        cmocka_unit_test(a_finer_curve_makes_no_larger_graph_and_a_path_within_half_a_percent),
        cmocka_unit_test(a_robot_that_touches_a_fine_curve_gets_away),
        cmocka_unit_test(a_complete_search_finds_a_free_way_in_either_direction),
        cmocka_unit_test(a_round_robot_has_one_layer),
        cmocka_unit_test(a_workspace_counts_its_memory_and_keeps_to_its_limit),
        cmocka_unit_test(a_fine_boundary_is_read_in_near_linear_work_and_can_be_cancelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
