#include "core/geometry/ring.h"
#include "core/geometry/robot.h"
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

static const char *boundary_fault(rvg_ring ring, rvg_fault *fault) {
    rvg_map *map;
    rvg_status status = rvg_map_create(&ring, NULL, 0, &map, fault);
    rvg_map_release(map);
    return status == RVG_BAD_GEOMETRY ? fault->reason : rvg_status_text(status);
}

TEST(bad_boundaries_are_refused_with_the_place) {
    vec bow_tie[] = {{0, 0}, {4, 4}, {4, 0}, {0, 4}};
    vec through_a_vertex[] = {{0, 0}, {2, 2}, {5, 4}, {4, 0}, {2, 2}, {0, 3}};
    vec pinched[] = {{0, 0}, {2, 2}, {4, 0}, {4, 4}, {2, 2}, {0, 4}};
    vec flat[] = {{0, 0}, {1, 0}, {2, 0}}, two[] = {{0, 0}, {1, 0}, {0, 0}, {1, 0}};
    vec huge[] = {{0, 0}, {1e13, 0}, {0, 1}};
    rvg_fault fault;
    assert_string_equal(boundary_fault(RING(bow_tie), &fault), "crosses itself");
    assert_near(distance(fault.place, (vec){2, 2}), 0, 1e-12);
    assert_string_equal(boundary_fault(RING(through_a_vertex), &fault), "crosses itself");
    assert_string_equal(boundary_fault(RING(pinched), &fault), "success");
    assert_string_equal(boundary_fault(RING(flat), &fault), "has no area");
    assert_string_equal(boundary_fault(RING(two), &fault), "has fewer than three distinct points");
    assert_string_equal(boundary_fault(RING(huge), &fault),
                        "has a coordinate that is out of range");
    rvg_robot *robot;
    assert_int_equal(rvg_robot_create(RING(pinched), 0, &robot, &fault), RVG_BAD_GEOMETRY);
    assert_string_equal(fault.reason, "touches itself");
}

TEST(convex_pieces_add_up_to_the_footprint) {
    world w = world_make(0, 0, 0);
    for (int round = 0; round < 200; round++) {
        vec points[40];
        size_t count = (size_t)uniform(&w, 3, 40);
        for (size_t i = 0; i < count; i++)
            points[i] = times(rotation(TAU * (double)i / (double)count), uniform(&w, 0.2, 1));
        rvg_robot *robot;
        assert_ok(rvg_robot_create((rvg_ring){points, count}, 0, &robot, NULL));
        double area = 0;
        for (size_t i = 0; i < robot->core.pieces.count; i++) {
            const piece *p = &robot->core.pieces.at[i];
            for (int k = 0; k < p->count; k++)
                area += cross(p->sides[k].at, p->sides[(k + 1) % p->count].at) / 2;
        }
        assert_near(area, ring_area(&robot->shape.points), 1e-4);
        rvg_robot_release(robot);
    }
    world_free(&w);
}

static bool solid_holds(const solid *body, vec p) {
    for (size_t i = 0; i < body->pieces.count; i++) {
        bool inside = true;
        for (int k = 0; k < body->pieces.at[i].count; k++) {
            const side *s = &body->pieces.at[i].sides[k];
            inside &= dot(s->normal, p) <= s->offset + 1e-12;
        }
        if (inside) return true;
    }
    return false;
}

TEST(a_slice_holds_the_whole_sweep_and_its_clearance) {
    solid body = {0};
    for (uint64_t seed = 0; seed < 60; seed++) {
        world w = world_make(seed, 0, seed % 5 < 2 ? 0.3 : 0);
        double theta = uniform(&w, -PI, PI), sweep = uniform(&w, 0.01, PI / 2);
        assert_ok(solid_make(&body, &w.robot->shape, robot_growth(w.robot, 0, 36), theta, sweep));
        for (size_t i = 0; i < 500; i++) {
            const vec *points = w.footprint.points;
            size_t n = w.footprint.count;
            vec p = between(points[i % n], points[(i + 1) % n], greater(0, uniform(&w, -1, 1)));
            p = plus(p, times(rotation(uniform(&w, 0, TAU)), w.clearance));
            assert_true(
                solid_holds(&body, rotate(p, rotation(theta + PI + uniform(&w, 0, sweep)))));
        }
        world_free(&w);
    }
    solid_free(&body);
}

TEST(symmetry_is_about_the_origin) {
    static const int expected[FOOTPRINT_KINDS] = {2, 4, 1, 1, 1, 1};
    for (int kind = 0; kind < FOOTPRINT_KINDS; kind++) {
        world w = world_make(kind, 0, 0);
        assert_int_equal(w.robot->symmetry, expected[kind]);
        world_free(&w);
    }
}

TEST(subdividing_keeps_the_motion) {
    world w = world_make(0, 0, 0);
    rvg_pose poses[] = {{0, 0, 3}, {2, 1, -2.5}, {2, 1, -1.5}};
    rvg_path path = {0};
    assert_ok(rvg_path_append(&path, &(rvg_path){poses, 2}));
    assert_ok(rvg_path_append(&path, &(rvg_path){poses + 1, 2}));
    assert_int_equal(rvg_path_subdivide(&path, w.robot, 0.1, 10), RVG_OVER_BUDGET);
    assert_int_equal(path.count, 3);
    assert_ok(rvg_path_subdivide(&path, w.robot, 0.1, 100));
    assert_near(rvg_measure(path.poses, path.count).length, sqrt(5), 1e-12);
    assert_near(rvg_measure(path.poses, path.count).rotation, TAU - 4.5, 1e-12);
    for (size_t i = 1; i < path.count; i++) {
        rvg_travel step = rvg_measure(path.poses + i - 1, 2);
        assert_true(step.length + w.robot->radius * step.rotation <= 0.1);
    }
    rvg_path_free(&path);
    world_free(&w);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_boundaries_are_refused_with_the_place),
        cmocka_unit_test(convex_pieces_add_up_to_the_footprint),
        cmocka_unit_test(a_slice_holds_the_whole_sweep_and_its_clearance),
        cmocka_unit_test(symmetry_is_about_the_origin),
        cmocka_unit_test(subdividing_keeps_the_motion)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
