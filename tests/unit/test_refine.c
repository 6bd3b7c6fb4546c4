/* The refiner alone, on routes whose optimum is known in closed form. */
#include "core/refine/refine.h"
#include "core/refine/shortcuts.h"
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

enum { BOX, SQUARE }; /* of world_make: 1.2 by 0.8, and 0.8 by 0.8 */

/* A wall that rises from below the room to y = 6, between x = 5 and 7. */
static const polygon pier = {{{5, -1}, {7, -1}, {7, 6}, {5, 6}}, 4};

/* Refines the route beside the pier, checks its ends and its steps, and returns its travel. */
static rvg_travel refined(int kind, double clearance, refinement task, const rvg_pose *poses,
                          size_t count) {
    world w = world_make(kind, 0, clearance);
    w.obstacles[0] = pier;
    rvg_map *map = map_of(&w, 0, 1, false);
    task.scene = &(rvg_scene){map, NULL, w.robot};
    route way = {0};
    for (size_t i = 0; i < count; i++) assert_true(PUSH(way, poses[i]));
    refiner scratch = {0};
    assert_ok(refine_route(&scratch, &task, &way));

    assert_memory_equal(&way.at[0], &poses[0], sizeof *poses);
    assert_true(same_point(position(LAST(way)), position(poses[count - 1])));
    if (!task.any_heading) assert_near(turn_between(LAST(way), poses[count - 1]), 0, 1e-12);
    for (size_t i = 1; i < way.count; i++) {
        step taken = linear_step(way.at[i - 1], way.at[i]);
        assert_true(step_is_clear(task.scene, &taken, FOR_VERDICTS));
        assert_false(task.turn_on_spot && taken.length > 0 && taken.turn != 0);
    }
    rvg_travel travel = route_travel(&way);
    free(way.at);
    refiner_free(&scratch);
    rvg_map_release(map);
    world_free(&w);
    return travel;
}

/* From (2, 2) to (10, 2), keeping `radius` from the points `pivot` and its mirror image. */
static double taut_length(vec pivot, double radius) {
    vec way = minus(pivot, (vec){2, 2});
    double wrapped = atan2(way.y, way.x) + asin(radius / norm(way));
    return 2 * (sqrt(dot(way, way) - radius * radius) + radius * wrapped + 6 - pivot.x);
}

static const rvg_pose wide_detour[] = {{2, 2, 0}, {2, 9, 0}, {10, 9, 0}, {10, 2, 0}};

static void assert_just_above(double value, double optimum, double share) {
    assert_near(value, optimum * (1 + share / 2), optimum * share / 2);
}

TEST(where_turning_is_dear_the_route_is_pulled_taut_at_its_heading) {
    for (int i = 0; i < 2; i++) {
        double clearance = 0.3 * i;
        rvg_travel travel =
            refined(BOX, clearance, (refinement){.weights = {1, 1000}}, wide_detour, 4);
        assert_near(travel.rotation, 0, 1e-4);
        assert_just_above(travel.length, taut_length((vec){4.4, 6.4}, clearance), 0.003);
    }
}

/* No path is shorter than that of the inscribed disc, and rolling a side round each corner matches
 * it. */
TEST(where_turning_is_free_the_robot_rolls_round_the_corners) {
    for (int kind = BOX; kind <= SQUARE; kind++) {
        rvg_travel travel = refined(kind, 0, (refinement){.weights = {1, 0}}, wide_detour, 4);
        assert_just_above(travel.length, taut_length((vec){5, 6}, 0.4), 0.003);
    }
}

TEST(needless_turns_go) {
    rvg_pose poses[] = {{2, 2, 0}, {2, 9, 2}, {6, 9, -1}, {10, 9, 5}, {10, 2, TAU + 0.5}};
    refinement task = {.weights = {1, 50}};
    assert_near(refined(BOX, 0, task, poses, COUNT(poses)).rotation, 0.5, 1e-3);
    task.any_heading = true;
    assert_near(refined(BOX, 0, task, poses, COUNT(poses)).rotation, 0, 1e-3);
}

TEST(headings_are_evened_out_by_length_where_there_is_room) {
    world w = world_make(BOX, 0, 0);
    rvg_pose poses[] = {{2, 2, 0}, {2, 5, 2}, {6, 5, -1}, {6, 2, 1}};
    even_out_headings(&(refinement){.scene = &w.scene}, &(route){poses, COUNT(poses), 0});
    assert_near(poses[1].theta, 0.3, 1e-12);
    assert_near(poses[2].theta, 0.7, 1e-12);
    world_free(&w);
}

TEST(a_robot_that_turns_on_the_spot_still_cuts_corners) {
    rvg_pose poses[] = {{2, 2, 0}, {2, 9, 0}, {10, 9, 0}, {10, 9, 1}, {10, 2, 1}};
    refinement task = {.weights = {1, 0}, .turn_on_spot = true};
    rvg_travel travel = refined(BOX, 0, task, poses, COUNT(poses));
    assert_true(travel.length < 20); /* of 22; shortcuts alone do not pull a route taut */
    assert_near(travel.rotation, 1, 1e-12);
}

/* The refiner keeps a margin to the walls, and must not hand that back as an improvement. */
TEST(a_route_that_is_already_the_best_gets_no_dearer) {
    rvg_pose poses[] = {{2, 2, 0}, {4.4, 6.4, 0}, {7.6, 6.4, 0}, {10, 2, 0}};
    weights dear_turns = {1, 1000};
    rvg_travel travel = refined(BOX, 0, (refinement){.weights = dear_turns}, poses, COUNT(poses));
    assert_near(cost_of(dear_turns, travel), taut_length((vec){4.4, 6.4}, 0), 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(where_turning_is_dear_the_route_is_pulled_taut_at_its_heading),
        cmocka_unit_test(where_turning_is_free_the_robot_rolls_round_the_corners),
        cmocka_unit_test(needless_turns_go),
        cmocka_unit_test(headings_are_evened_out_by_length_where_there_is_room),
        cmocka_unit_test(a_robot_that_turns_on_the_spot_still_cuts_corners),
        cmocka_unit_test(a_route_that_is_already_the_best_gets_no_dearer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
