#include "core/cost/cost.h"
#include "tests/unit/check.h"
#include "tests/unit/obvious.h"

static const weights weightings[] = {{1, 0}, {1, 0.5}, {0.01, 3}, {0, 1}};

typedef struct {
    world world;
    rvg_graph *graph;
    rvg_workspace *workspace;
} setting;

/* True if the query had a path, and so was put to the test. */
typedef bool trial(setting *s, rvg_query query);

/* Obstacles seal some poses off, so a few queries rightly have no path. */
static void for_many_queries(trial *run, int per_world) {
    setting s;
    int solved = 0;
    assert_ok(rvg_workspace_create(&s.workspace));
    for (uint64_t seed = 0; seed < 12; seed++) {
        s.world = world_make(seed, 12, seed % 5 == 2 ? 0.1 : 0);
        s.graph = graph_of(s.world.map, s.world.robot, 24, 1);
        for (int i = 0; i < per_world; i++) {
            weights w = weightings[(i + seed) % COUNT(weightings)];
            rvg_query query = {.start = free_pose(&s.world, &s.world.scene, NULL),
                               .alpha = w.alpha,
                               .beta = w.beta};
            query.goal = (rvg_goal){free_pose(&s.world, &s.world.scene, NULL), i % 5 == 4};
            solved += run(&s, query);
        }
        rvg_graph_release(s.graph);
        world_free(&s.world);
    }
    rvg_workspace_free(s.workspace);
    assert_in_range(solved, 12 * per_world * 8 / 10, 12 * per_world);
}

/* Infinite without a path. Checks the path's form on the way. */
static rvg_travel plan(setting *s, const rvg_graph *graph, const rvg_query *query) {
    rvg_path path;
    rvg_status status = rvg_plan(graph, s->workspace, query, &path, NULL);
    if (status == RVG_NO_PATH || status == RVG_UNREACHABLE) return (rvg_travel){INFINITY, INFINITY};
    assert_ok(status);
    assert_memory_equal(&path.poses[0], &query->start, sizeof(rvg_pose));
    assert_memory_equal(&path.poses[path.count - 1], &query->goal.pose,
                        query->goal.any_heading ? sizeof(vec) : sizeof(rvg_pose));
    for (size_t i = 1; i < path.count; i++) {
        rvg_travel moved = rvg_measure(path.poses + i - 1, 2);
        assert_true(moved.rotation <= PI / 2 + 1e-12 && moved.length + moved.rotation > 0);
        if (query->turn_on_spot) assert_true(moved.length == 0 || moved.rotation == 0);
    }
    rvg_travel travel = rvg_measure(path.poses, path.count);
    rvg_path_free(&path);
    return travel;
}

static double cost(setting *s, const rvg_query *query) {
    rvg_travel travel = plan(s, s->graph, query);
    return isinf(travel.length) ? INFINITY : cost_of((weights){query->alpha, query->beta}, travel);
}

static int improved;

static bool compare_refined(setting *s, rvg_query query) {
    double plain = cost(s, &query);
    if (isinf(plain)) return false;
    query.refine = true;
    double refined = cost(s, &query);
    assert_true(refined <= plain * (1 + 1e-12) + 1e-12);
    improved += refined < 0.999 * plain;
    assert_near(cost(s, &query), refined, 0);
    query.turn_on_spot = true;
    assert_true(cost(s, &query) <= plain * (1 + 1e-12) + 1e-12);
    return true;
}

TEST(refining_is_repeatable_and_never_costs_more) {
    for_many_queries(compare_refined, 10);
    assert_in_range(improved, 25, 120);
}

static bool compare_with_one_search(setting *s, rvg_query query) {
    rvg_goal goals[10];
    rvg_outcome outcomes[COUNT(goals)];
    for (size_t i = 0; i < COUNT(goals); i++)
        goals[i] = (rvg_goal){free_pose(&s->world, &s->world.scene, NULL), i % 3 == 0};
    goals[1].pose.x = -20;
    assert_ok(rvg_plan_many(s->graph, s->workspace, &query, goals, COUNT(goals), outcomes));
    assert_int_equal(outcomes[1].status, RVG_OUTSIDE_BOUNDARY);
    int solved = 0;
    for (size_t i = 2; i < COUNT(goals); i++) {
        query.goal = goals[i];
        rvg_travel alone = plan(s, s->graph, &query);
        assert_int_equal(outcomes[i].status == RVG_OK, isfinite(alone.length));
        if (outcomes[i].status != RVG_OK) continue;
        assert_near(outcomes[i].travel.length, alone.length, 1e-5 * alone.length);
        assert_near(outcomes[i].travel.rotation, alone.rotation, 1e-9);
        solved++;
    }
    return solved > 0;
}

TEST(many_goals_cost_what_each_does_alone) {
    for_many_queries(compare_with_one_search, 3);
}

/* At one heading the optimum is known; with turning, the whole map gives the cost to match. */
static bool compare_with_a_rebuild(setting *s, rvg_query query) {
    world *w = &s->world;
    rvg_map *some = map_of(w, 0, 4, true), *rest = map_of(w, 4, w->obstacle_count - 4, false);
    rvg_graph *graph = graph_of(some, w->robot, 24, 1);
    query.refine = true;
    double in_map = cost(s, &query);
    bool exists = isfinite(in_map);
    query.extra = rest;
    if (exists) {
        double asked = cost_of((weights){query.alpha, query.beta}, plan(s, graph, &query));
        assert_near(asked, in_map, 0.02 * in_map + 1e-9);
    }
    double theta = 5 * TAU / 24;
    query = (rvg_query){
        .start = free_pose(w, &w->scene, &theta), .alpha = 1, .beta = 1e4, .extra = rest};
    query.goal.pose = free_pose(w, &w->scene, &theta);
    double expected =
        w->clearance == 0 ? obvious_length(w, query.start, position(query.goal.pose)) : INFINITY;
    if (isfinite(expected)) assert_near(plan(s, graph, &query).length, expected, 1e-5);
    rvg_graph_release(graph);
    rvg_map_release(some);
    rvg_map_release(rest);
    return exists;
}

TEST(extra_obstacles_do_as_well_as_built_ones) {
    for_many_queries(compare_with_a_rebuild, 6);
}

/* It touches at several points, and neither a translation nor a turn alone gets it out. */
TEST(a_wedged_start_or_goal_is_freed) {
    setting s = {.world = world_make(5, 16, 0.15)};
    s.graph = graph_of(s.world.map, s.world.robot, 36, 1);
    assert_ok(rvg_workspace_create(&s.workspace));
    rvg_pose wedged = {11.410076273800508, 7.232152383748252, 1.9455567408684118},
             open = {8.857, 2.680, 0.889};
    assert_true(
        cost(&s, &(rvg_query){.start = wedged, .goal.pose = open, .alpha = 1, .refine = true}) < 6);
    assert_true(
        cost(&s, &(rvg_query){
                     .start = open, .goal.pose = wedged, .alpha = 1, .turn_on_spot = true}) < 20);
    rvg_workspace_free(s.workspace);
    rvg_graph_release(s.graph);
    world_free(&s.world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refining_is_repeatable_and_never_costs_more),
        cmocka_unit_test(many_goals_cost_what_each_does_alone),
        cmocka_unit_test(extra_obstacles_do_as_well_as_built_ones),
        cmocka_unit_test(a_wedged_start_or_goal_is_freed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
