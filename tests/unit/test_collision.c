#include "core/collision/barrier.h"
#include "core/collision/motion.h"
#include "tests/unit/check.h"
#include "tests/unit/obvious.h"

static const rvg_cancel never;

TEST(poses_are_judged_as_plain_distances_say) {
    for (uint64_t seed = 0; seed < 30; seed++) {
        world w = world_make(seed, 10, seed % 5 < 2 ? 0.2 : 0);
        for (int i = 0; i < 200; i++) {
            rvg_pose pose = random_pose(&w);
            assert_int_equal(rvg_check_pose(&w.scene, pose) == RVG_OK,
                             obvious_room(&w, pose) > w.clearance);
        }
        world_free(&w);
    }
}

/* A motion that passes must be clear at every sample; one that fails must touch where it says. */
TEST(motions_are_judged_as_samples_say) {
    int passed = 0, failed = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        world w = world_make(seed, 8, seed % 5 < 2 ? 0.2 : 0);
        for (int i = 0; i < 10; i++) {
            rvg_pose from = free_pose(&w, &w.scene, NULL),
                     to = pose_between(from, random_pose(&w), 0.3);
            to.theta = from.theta + uniform(&w, -1.5, 1.5);
            rvg_contact contact;
            bool clear =
                rvg_check_path(&w.scene, (rvg_pose[]){from, to}, 2, never, &contact) == RVG_OK;
            if (!clear) {
                assert_near(obvious_room(&w, contact.pose), w.clearance, 1e-6);
                to = pose_at(position(contact.pose),
                             from.theta + wrap_angle(contact.pose.theta - from.theta));
            }
            for (int k = 0; k < 100; k++)
                assert_true(obvious_room(&w, pose_between(from, to, k / 100.0)) > w.clearance);
            ++*(clear ? &passed : &failed);
        }
        world_free(&w);
    }
    assert_true(passed > 50 && failed > 50);
}

/* The pose after the fraction t of an arc, worked out about its centre. */
static rvg_pose along_arc(rvg_pose from, double radius, double turn, double t) {
    vec to_centre = times(left_of(rotation(from.theta)), radius);
    vec at = minus(plus(position(from), to_centre), rotate(to_centre, rotation(turn * t)));
    return pose_at(at, from.theta + turn * t);
}

static bool arc_is_clear(const world *w, rvg_pose from, double radius, double turn) {
    step arc = step_between(RVG_STEERED, from, along_arc(from, radius, turn, 1));
    return step_is_clear(&w->scene, &arc, FOR_PLANNING);
}

/* Each arc, of up to most of a circle, is shortened until it just passes. All of it must then be
 * clear, and its end must touch. */
TEST(arcs_are_clear_up_to_their_first_contact) {
    int whole = 0, shortened = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        world w = world_make(seed, 6, seed % 5 < 2 ? 0.2 : 0);
        for (int i = 0; i < 8; i++) {
            rvg_pose from = free_pose(&w, &w.scene, NULL);
            double radius = copysign(exp(uniform(&w, -3, 3)), uniform(&w, -1, 1));
            double turn = uniform(&w, -5, 5), clear = arc_is_clear(&w, from, radius, turn);
            ++*(clear ? &whole : &shortened);
            for (int k = 1; clear < 1 && k < 40; k++)
                if (arc_is_clear(&w, from, radius, turn * (clear + ldexp(1, -k))))
                    clear += ldexp(1, -k);
            if (clear < 1)
                assert_near(obvious_room(&w, along_arc(from, radius, turn, clear)), w.clearance,
                            1e-6);
            for (int k = 0; k < 100; k++)
                assert_true(obvious_room(&w, along_arc(from, radius, turn, clear * k / 100)) >
                            w.clearance);
        }
        world_free(&w);
    }
    assert_true(whole > 40 && shortened > 200);
}

/* Whether the box passes a needle that points at the middle of one of its tracks on an arc: that of
 * its outer front corner, or of its inner side. */
static bool arc_passes_a_needle(double radius, double turn, bool is_inside, double overlap) {
    world w = world_make(0, 0, 0);
    rvg_pose middle = {6, 4, 0};
    vec centre = {6, 4 + radius}, nearest = is_inside ? (vec){6, 4.4} : (vec){6.6, 3.6};
    vec away = times(unit(minus(nearest, centre)), is_inside ? -0.1 : 0.1);
    vec point = minus(nearest, times(unit(away), overlap)), base = plus(nearest, away);
    w.obstacles[0] = (polygon){{point, base, plus(base, times(left_of(away), 0.01))}, 3};
    rvg_map *map = map_of(&w, 0, 1, false);
    w.scene.map = map;
    bool passes = arc_is_clear(&w, along_arc(middle, radius, turn, -0.43), radius, turn);
    rvg_map_release(map);
    world_free(&w);
    return passes;
}

/* Only the bulge of a track meets the needle, so a bound on the bend that is too low fails here. */
TEST(an_arc_may_graze_a_needle_on_either_side) {
    static const double radii[] = {0.7, 2, 10, 300}, turns[] = {0.01, 0.3, -1.5, 4};
    for (size_t i = 0; i < COUNT(radii) * COUNT(turns) * 2; i++) {
        double radius = radii[i / 2 % COUNT(radii)], turn = turns[i / 2 / COUNT(radii)];
        assert_true(arc_passes_a_needle(radius, turn, i % 2, 0));
        assert_false(arc_passes_a_needle(radius, turn, i % 2, 1e-6));
    }
}

/* The box slides and turns so that, at one moment, a point of its left side moves along that side.
 * A needle that reaches just past that point may overlap for no more than that moment. */
TEST(a_side_that_grazes_a_needle_is_blocked) {
    world w = world_make(0, 0, 0);
    for (int i = 0; i < 2000; i++) {
        double turn = uniform(&w, -1, 1), x = uniform(&w, -0.5, 0.5), t = uniform(&w, 0, 1);
        double theta = uniform(&w, -PI, PI);
        vec facing = rotation(theta), move = rotate((vec){uniform(&w, -2, 2), -turn * x}, facing);
        vec needle[] = {{x, 0.4 - 1e-6}, {x, 0.5}};
        wall edge = wall_between(rotate(needle[0], facing), rotate(needle[1], facing), 0);
        step motion = linear_step(pose_at(times(move, -t), theta - turn * t),
                                  pose_at(times(move, 1 - t), theta + turn * (1 - t)));
        assert_true(wall_blocks_step(&edge, w.robot, &motion, FOR_VERDICTS));
    }
    world_free(&w);
}

static rvg_status turn_past_a_needle(double overlap) {
    world w = world_make(0, 0, 0);
    double radius = hypot(0.6, 0.4);
    w.obstacles[0] = (polygon){{{3 + radius * (1 - overlap), 3}, {5, 2.999}, {5, 3.001}}, 3};
    rvg_map *map = map_of(&w, 0, 1, true);
    rvg_pose turn[] = {{3, 3, 0}, {3, 3, 1.5}};
    rvg_status status = rvg_check_path(&(rvg_scene){map, NULL, w.robot}, turn, 2, never, NULL);
    rvg_map_release(map);
    world_free(&w);
    return status;
}

TEST(touching_is_allowed_and_a_millionth_more_is_not) {
    assert_ok(turn_past_a_needle(0));
    assert_int_equal(turn_past_a_needle(1e-6), RVG_IN_COLLISION);
    world w = world_make(0, 0, 0);
    assert_ok(
        rvg_check_path(&w.scene, (rvg_pose[]){{0.6, 0.4, 0}, {11.4, 0.4, 0}}, 2, never, NULL));
    assert_int_equal(rvg_check_pose(&w.scene, (rvg_pose){3, 0.4 - 7e-7, 0}), RVG_IN_COLLISION);
    assert_int_equal(rvg_check_pose(&w.scene, (rvg_pose){-3, 1, 0}), RVG_OUTSIDE_BOUNDARY);
    assert_int_equal(rvg_check_pose(&w.scene, (rvg_pose){3, NAN, 0}), RVG_BAD_ARGUMENT);
    world_free(&w);
}

/* A dart with a tip at (1, 0) and a notch at the origin, whose sides both have this slope. It
 * stands at (3, 3), before a wall and behind a needle that reach into it by these depths. */
static rvg_status dart_status(double slope, double tip_depth, double notch_depth) {
    world w = world_make(0, 0, 0);
    vec dart[] = {{1, 0}, {-0.5, 1.5 * slope},  {-0.5, 0.5 * slope},
                  {0, 0}, {-0.5, -0.5 * slope}, {-0.5, -1.5 * slope}};
    w.obstacles[0] = (polygon){{{4 - tip_depth, 2}, {5, 3}, {4 - tip_depth, 4}}, 3};
    w.obstacles[1] = (polygon){{{3 + notch_depth, 3}, {2, 3 + slope / 2}, {2, 3 - slope / 2}}, 3};
    rvg_map *map = map_of(&w, 0, 2, true);
    rvg_robot *robot;
    assert_ok(rvg_robot_create(RING(dart), 0, &robot, NULL));
    rvg_pose arrival[] = {{3, 3, 0}, {3, 3, 0}};
    rvg_status status = rvg_check_path(&(rvg_scene){map, NULL, robot}, arrival, 2, never, NULL);
    rvg_robot_release(robot);
    rvg_map_release(map);
    world_free(&w);
    return status;
}

TEST(no_tip_or_notch_overlaps_by_more_than_the_stated_depth) {
    static const double slopes[] = {0.5, 0.1, 0.01, 1e-3, 1e-4}, stated = 4.001e-7;
    for (size_t i = 0; i < COUNT(slopes); i++) {
        assert_ok(dart_status(slopes[i], 0, 0));
        assert_int_equal(dart_status(slopes[i], stated, 0), RVG_IN_COLLISION);
        assert_int_equal(dart_status(slopes[i], 0, stated), RVG_IN_COLLISION);
    }
}

TEST(no_free_pose_is_nearer_than_the_one_found) {
    int moved = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        world w = world_make(seed, 10, seed % 5 < 2 ? 0.2 : 0);
        rvg_pose wanted = random_pose(&w), found;
        double away = 1;
        if (rvg_find_free_pose(&w.scene, wanted, false, away, never, &found) == RVG_OK) {
            assert_ok(rvg_check_pose(&w.scene, found));
            assert_near(found.theta, wanted.theta, 0);
            away = distance(position(found), position(wanted));
        }
        moved += away > 0;
        for (int i = 0; away > 0.01 && i < 200; i++) {
            vec offset = times(rotation(i * TAU / 200), uniform(&w, 0.8, 1) * (away - 0.002));
            rvg_pose nearer = pose_at(plus(position(wanted), offset), wanted.theta);
            assert_int_not_equal(rvg_check_pose(&w.scene, nearer), RVG_OK);
        }
        world_free(&w);
    }
    assert_true(moved > 30);
}

static rvg_status barrier_with_gap(double gap, vec goal) {
    world w = world_make(0, 0, 0);
    w.obstacles[0] = (polygon){{{5.9, -1}, {6.1, -1}, {6, 4}}, 3};
    w.obstacles[1] = (polygon){{{6, 4 + gap}, {6.1, 10}, {5.9, 10}}, 3};
    rvg_map *map = map_of(&w, 0, 1, true), *extra = map_of(&w, 1, 1, false);
    rvg_status status = find_barrier(&(rvg_scene){map, extra, w.robot}, (rvg_pose){2, 2, 0},
                                     (rvg_goal){pose_at(goal, 1), false}, never);
    rvg_map_release(map);
    rvg_map_release(extra);
    world_free(&w);
    return status;
}

TEST(a_barrier_is_only_what_stops_the_inscribed_disc) {
    assert_int_equal(barrier_with_gap(0.79, (vec){10, 2}), RVG_UNREACHABLE);
    assert_ok(barrier_with_gap(0.8, (vec){10, 2}));
    assert_ok(barrier_with_gap(0.79, (vec){3, 10}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(poses_are_judged_as_plain_distances_say),
        cmocka_unit_test(motions_are_judged_as_samples_say),
        cmocka_unit_test(arcs_are_clear_up_to_their_first_contact),
        cmocka_unit_test(an_arc_may_graze_a_needle_on_either_side),
        cmocka_unit_test(a_side_that_grazes_a_needle_is_blocked),
        cmocka_unit_test(touching_is_allowed_and_a_millionth_more_is_not),
        cmocka_unit_test(no_tip_or_notch_overlaps_by_more_than_the_stated_depth),
        cmocka_unit_test(no_free_pose_is_nearer_than_the_one_found),
        cmocka_unit_test(a_barrier_is_only_what_stops_the_inscribed_disc)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
