/* The guide's estimates, against closed forms. */
#include "core/guide/guide.h"
#include "tests/unit/check.h"

static const vec CENTRED[] = {{-0.6, -0.4}, {0.6, -0.4}, {0.6, 0.4}, {-0.6, 0.4}};
static const vec FROM_ITS_REAR[] = {{0, -0.4}, {1.2, -0.4}, {1.2, 0.4}, {0, 0.4}};
static const vec FROM_OUTSIDE[] = {{0.5, -0.4}, {1.7, -0.4}, {1.7, 0.4}, {0.5, 0.4}};

/* A square room, turned by an angle, with a thin wall across its middle that has one door. The
 * wall's second half is a query's own obstacle. */
typedef struct {
    vec turn;
    rvg_map *map, *extra;
    rvg_robot *robot;
    planning_problem problem;
    objective aim;
    guide field;
} hall;

static void set_rectangle(vec corners[4], box b, vec turn) {
    for (int k = 0; k < 4; k++)
        corners[k] =
            rotate((vec){k == 1 || k == 2 ? b.high.x : b.low.x, k < 2 ? b.low.y : b.high.y}, turn);
}

static void hall_make(hall *h, double half, double angle, double door, rvg_ring outline) {
    *h = (hall){.turn = rotation(angle)};
    vec room[4], lower[4], upper[4];
    set_rectangle(room, (box){{-half, -half}, {half, half}}, h->turn);
    set_rectangle(lower, (box){{0, -half}, {0.001, -door / 2}}, h->turn);
    set_rectangle(upper, (box){{0, door / 2}, {0.001, half}}, h->turn);
    assert_ok(rvg_map_create(&RING(room), &(rvg_polygon){.outer = RING(lower)}, 1, &h->map, NULL));
    assert_ok(rvg_map_create(NULL, &(rvg_polygon){.outer = RING(upper)}, 1, &h->extra, NULL));
    assert_ok(rvg_robot_create(outline, 0, &h->robot, NULL));
    h->problem = (planning_problem){.scene = {h->map, h->extra, h->robot},
                                    .costs = rvg_default_costs(h->robot)};
    h->aim = objective_of(&h->problem);
}

static void hall_free(hall *h) {
    guide_free(&h->field);
    rvg_robot_release(h->robot);
    rvg_map_release(h->extra);
    rvg_map_release(h->map);
}

static double cost_between(hall *h, vec from, vec to) {
    double cost;
    assert_ok(guide_begin(&h->field, &h->aim, rotate(to, h->turn), rotate(from, h->turn), true));
    assert_ok(guide_cost(&h->field, rotate(from, h->turn), &cost, NULL));
    return cost;
}

TEST(on_open_floor_it_is_the_distance) {
    hall h;
    hall_make(&h, 30, 0, 2, RING(CENTRED));
    vec source = {15, 1}, downhill;
    double error = 0;
    assert_ok(guide_begin(&h.field, &h.aim, source, (vec){25, 8}, true));
    for (int i = 1; i <= 200; i++) {
        vec p = plus(source, times(rotation(i), i * 0.06));
        double cost;
        assert_ok(guide_cost(&h.field, p, &cost, &downhill));
        assert_near(cost, distance(p, source), 0.05 + 0.02 * cost);
        error += fabs(cost / distance(p, source) - 1) / 200;
        assert_true(dot(downhill, unit(minus(source, p))) > 0.95);
    }
    assert_near(error, 0, 0.005);
    hall_free(&h);
}

TEST(it_passes_just_the_doors_that_the_robot_does) {
    const rvg_ring robots[] = {RING(CENTRED), RING(FROM_ITS_REAR), RING(FROM_OUTSIDE)};
    for (int i = 0; i < 120; i++) {
        hall h;
        bool fits = i % 2;
        int pair = i / 2;
        hall_make(&h, 8 + i * 0.013, pair * PI / 24, fits ? 0.801 : 0.79, robots[pair % 3]);
        double cost = cost_between(&h, (vec){-5, 0}, (vec){5, 0});
        if (fits)
            assert_near(cost, 10, 0.3);
        else
            assert_true(isinf(cost));
        hall_free(&h);
    }
}

TEST(it_goes_round_a_thin_wall_at_half_the_robots_width) {
    for (int i = 0; i < 20; i++) {
        hall h;
        hall_make(&h, 12, i * 0.17, 3, RING(CENTRED));
        assert_near(cost_between(&h, (vec){-0.4, 9}, (vec){0.401, 9}), 15 + PI * 0.4, 0.4);
        hall_free(&h);
    }
}

TEST(a_huge_map_gets_coarse_cells_and_keeps_its_doors) {
    hall h;
    hall_make(&h, 1e5, 0.3, 0.81, RING(CENTRED));
    assert_near(cost_between(&h, (vec){-3e3, 4e3}, (vec){3e3, 4e3}), 1e4, 200);
    assert_true(h.field.front.grid.is_coarse);
    hall_free(&h);
}

static bool always(__attribute__((unused)) void *context) {
    return true;
}

TEST(it_can_be_cancelled) {
    hall h;
    hall_make(&h, 30, 0, 2, RING(CENTRED));
    h.problem.cancel.requested = always;
    assert_ok(guide_begin(&h.field, &h.aim, (vec){9, 9}, (vec){-9, 9}, true));
    assert_int_equal(guide_cost(&h.field, (vec){-9, 9}, &(double){0}, NULL), RVG_CANCELLED);
    hall_free(&h);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_open_floor_it_is_the_distance),
        cmocka_unit_test(it_passes_just_the_doors_that_the_robot_does),
        cmocka_unit_test(it_goes_round_a_thin_wall_at_half_the_robots_width),
        cmocka_unit_test(a_huge_map_gets_coarse_cells_and_keeps_its_doors),
        cmocka_unit_test(it_can_be_cancelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
