#include "core/collision/barrier.h"
#include "core/motion/step.h"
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
        cmocka_unit_test(touching_is_allowed_and_a_millionth_more_is_not),
        cmocka_unit_test(no_free_pose_is_nearer_than_the_one_found),
        cmocka_unit_test(a_barrier_is_only_what_stops_the_inscribed_disc)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
