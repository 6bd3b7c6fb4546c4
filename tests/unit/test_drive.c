/* The parts of the driven planner, each against something that does not share its method. */
#include "core/collision/motion.h"
#include "core/drive/contact.h"
#include "core/drive/driver.h"
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

static const rvg_drive drives[] = {
    {.type = RVG_STEERED, .turning_radius = 1.5},
    {.type = RVG_STEERED, .turning_radius = 1.5, .forward_only = true},
    {.type = RVG_DIFFERENTIAL},
    {.type = RVG_DIFFERENTIAL, .forward_only = true}};

static planning_problem length_alone(const world *w, rvg_drive drive) {
    return (planning_problem){
        .scene = w->scene, .rules.drive = drive, .costs = {.alpha = 1, .reverse_factor = 1}};
}

static double shortest(const objective *aim, rvg_pose from, rvg_pose to) {
    curve_list found;
    curves_between(aim, (curve_ends){.from.pose = from, .to.pose = to}, 1, INFINITY, &found);
    assert_int_equal(found.count, 1);
    return found.at[0].cost;
}

static void assert_true_route(const planning_problem *problem, const route *way) {
    for (size_t i = 1; i < way->count; i++) {
        step motion = step_between(problem->rules.drive.type, way->at[i - 1], way->at[i]);
        assert_true(can_drive(problem, &motion));
        assert_true(step_is_clear(&problem->scene, &motion, FOR_VERDICTS));
    }
}

TEST(every_curve_ends_at_its_goal) {
    world w = world_make(1, 0, 0);
    for (size_t i = 0; i < 4000; i++) {
        planning_problem problem = length_alone(&w, drives[i % COUNT(drives)]);
        objective aim = objective_of(&problem);
        curve_ends ends = {.from = {random_pose(&w), i % 7 == 0},
                           .to = {random_pose(&w), i % 5 == 0}};
        curve_list found;
        curves_between(&aim, ends, MAX_CURVES, INFINITY, &found);
        assert_true(found.count > 0);
        for (const curve *c = found.at; c < found.at + found.count; c++) {
            rvg_pose at = pose_at(position(ends.from.pose), c->heading);
            for (int k = 0; k < c->count; k++) at = pose_after(at, c->arcs[k]);
            assert_near(distance(position(at), position(ends.to.pose)), 0, 1e-7);
            if (!ends.to.any_heading) assert_near(turn_between(at, ends.to.pose), 0, 1e-7);
            if (!ends.from.any_heading) assert_near(c->heading, ends.from.pose.theta, 0);
        }
    }
    world_free(&w);
}

/* A family of curves that was missing would show as a cheaper way by some pose in between. */
TEST(no_way_by_a_third_pose_is_shorter_than_the_shortest_curve) {
    world w = world_make(1, 0, 0);
    for (size_t i = 0; i < 600; i++) {
        planning_problem problem = length_alone(&w, drives[i % 2]);
        objective aim = objective_of(&problem);
        rvg_pose from = {0, 0, 0},
                 to = {uniform(&w, -5, 5), uniform(&w, -5, 5), uniform(&w, -PI, PI)};
        double direct = shortest(&aim, from, to);
        for (int k = 0; k < 40; k++) {
            double travel = uniform(&w, i % 2 ? 0 : -2, 2);
            rvg_pose by = pose_after(from, (arc){travel, (k % 3 - 1) * travel / 1.5});
            assert_true(fabs(travel) + shortest(&aim, by, to) >= direct - 1e-7);
        }
    }
    world_free(&w);
}

TEST(an_arc_is_free_up_to_its_contact_and_no_further) {
    surroundings near = {0};
    int contacts = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        world w = world_make(seed, 10, seed % 4 ? 0 : 0.1);
        for (int i = 0; i < 40; i++) {
            rvg_pose from = free_pose(&w, &w.scene, NULL);
            arc move = {i % 5 ? uniform(&w, -2, 2) : 0,
                        i % 4 || i % 5 == 0 ? uniform(&w, -1.5, 1.5) : 0};
            assert_ok(surroundings_gather(&near, &w.scene, from, fabs(move.travel)));
            double share = free_share(&near, move);
            step before = step_between(RVG_STEERED, from, pose_after(from, arc_part(move, share)));
            assert_true(step_is_clear(&w.scene, &before, FOR_PLANNING));
            if (share == 1) continue;
            step beyond =
                step_between(RVG_STEERED, from, pose_after(from, arc_part(move, share + 1e-3)));
            assert_false(step_is_clear(&w.scene, &beyond, FOR_PLANNING));
            contacts++;
        }
        world_free(&w);
    }
    assert_true(contacts > 500);
    surroundings_free(&near);
}

/* The way is a slot that is a little longer than the robot, and runs across its heading. */
TEST(a_robot_that_reverses_can_shunt_along_a_sideways_path) {
    vec slot[] = {{-0.53, 0}, {0.53, 0}, {0.53, 1.2}, {-0.53, 1.2}};
    vec body[] = {{-0.5, -0.2}, {0.5, -0.2}, {0.5, 0.2}, {-0.5, 0.2}};
    rvg_map *map;
    rvg_robot *robot;
    assert_ok(rvg_map_create(&RING(slot), NULL, 0, &map, NULL));
    assert_ok(rvg_robot_create(RING(body), 0, &robot, NULL));
    splicer work = {0};
    route way = {0};
    for (size_t i = 0; i < COUNT(drives); i++) {
        planning_problem problem = length_alone(&(world){.scene = {map, NULL, robot}}, drives[i]);
        objective aim = objective_of(&problem);
        way.count = 0;
        assert_true(PUSH(way, (rvg_pose){0, 0.5, 0}) && PUSH(way, (rvg_pose){0, 0.55, 0}));
        rvg_status status = splice_along(&work, &aim, &way);
        assert_int_equal(status, drives[i].forward_only ? RVG_GAVE_UP : RVG_OK);
        if (status != RVG_OK) continue;
        assert_true_route(&problem, &way);
        assert_near(LAST(way).y, 0.55, 0);
    }
    free(way.at);
    splicer_free(&work);
    rvg_robot_release(robot);
    rvg_map_release(map);
}

/* From a route that weaves, on open floor, the optimizer alone must find the shortest curve. */
TEST(the_optimizer_straightens_a_weaving_route) {
    vec hall[] = {{-20, -20}, {40, -20}, {40, 20}, {-20, 20}};
    world w = world_make(1, 0, 0);
    rvg_map *map;
    assert_ok(rvg_map_create(&RING(hall), NULL, 0, &map, NULL));
    w.scene.map = map;
    optimizer work = {0};
    route way = {0};
    for (size_t i = 0; i < 20; i++) {
        planning_problem problem = length_alone(&w, drives[i % COUNT(drives)]);
        objective aim = objective_of(&problem);
        way.count = 0;
        assert_true(PUSH(way, (rvg_pose){0, 0, 0}));
        for (int k = 0; k < 12; k++) {
            rvg_pose next =
                pose_after(LAST(way), (arc){1, uniform(&w, -0.6, 0.6) - LAST(way).theta / 20});
            assert_true(PUSH(way, next));
        }
        double least = shortest(&aim, way.at[0], LAST(way));
        assert_true(route_objective(&aim, &way, NO_GEAR, NO_GEAR) > least * 1.005);
        assert_ok(optimize_route(&work, &aim, (route_ends){0}, &way));
        assert_true_route(&problem, &way);
        assert_near(route_objective(&aim, &way, NO_GEAR, NO_GEAR), least, least * 2e-3);
    }
    free(way.at);
    optimizer_free(&work);
    rvg_map_release(map);
    world_free(&w);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_curve_ends_at_its_goal),
        cmocka_unit_test(no_way_by_a_third_pose_is_shorter_than_the_shortest_curve),
        cmocka_unit_test(an_arc_is_free_up_to_its_contact_and_no_further),
        cmocka_unit_test(a_robot_that_reverses_can_shunt_along_a_sideways_path),
        cmocka_unit_test(the_optimizer_straightens_a_weaving_route),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
