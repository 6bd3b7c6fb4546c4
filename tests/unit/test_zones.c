/* The zones' exact answers, against dense samples of each step. */
#include "core/zones/overlap.h"
#include "core/zones/track.h"
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

#define SAMPLES 2000
#define ZONES 6

static bool encloses(const polygon *shape, vec p) {
    bool odd = false;
    for (size_t i = 0, k = shape->count - 1; i < shape->count; k = i++) {
        vec a = shape->points[k], b = shape->points[i];
        odd ^= (a.y <= p.y) != (b.y <= p.y) && p.x < a.x + (p.y - a.y) * (b.x - a.x) / (b.y - a.y);
    }
    return odd;
}

/* The world's obstacles, the first half as the base of the second. */
static rvg_zones *zones_of(world *w, rvg_zone *given) {
    for (size_t i = 0; i < ZONES; i++)
        given[i] = (rvg_zone){.area.outer = {w->obstacles[i].points, w->obstacles[i].count},
                              .speed = 1 + (double)i,
                              .cost_factor = uniform(w, 0.2, 4),
                              .one_way = true,
                              .direction = uniform(w, -PI, PI)};
    rvg_zones *base, *all;
    assert_ok(rvg_zones_create(NULL, given, ZONES / 2, &base, NULL));
    assert_ok(rvg_zones_create(base, given + ZONES / 2, ZONES / 2, &all, NULL));
    rvg_zones_release(base);
    return all;
}

/* Lines that turn, arcs, and arcs that are all but straight. */
static step random_step(world *w, int kind) {
    rvg_pose from = random_pose(w), to = random_pose(w);
    to.theta = from.theta + uniform(w, -1, 1) * (kind % 3 == 2 ? 1e-9 : 3);
    return step_between(kind % 3 ? RVG_STEERED : RVG_HOLONOMIC, from, to);
}

TEST(a_step_is_weighed_and_judged_where_its_origin_is) {
    int broken = 0, legal = 0;
    for (int seed = 0; seed < 300; seed++) {
        world w = world_make((uint64_t)seed, ZONES, 0);
        rvg_zone given[ZONES];
        rvg_zones *zones = zones_of(&w, given);
        step motion = random_step(&w, seed);
        double sum = 0, against[ZONES] = {0}, most = 0;
        for (int k = 0; k < SAMPLES; k++) {
            double t = (k + 0.5) / SAMPLES, factor = 0;
            for (int i = 0; i < ZONES; i++) {
                if (!encloses(&w.obstacles[i], position(step_pose(&motion, t)))) continue;
                factor = greater(factor, given[i].cost_factor);
                against[i] +=
                    greater(0, -dot(step_velocity(&motion, t), rotation(given[i].direction)));
                most = greater(most, against[i] / SAMPLES);
            }
            sum += (factor > 0 ? factor : 1) / SAMPLES;
        }
        assert_near(weighted_length(zones, &motion) / motion.length, sum, 8.0 / SAMPLES);
        const zone *z = one_way_broken(zones, &motion, 1e-9, NULL);
        if (most > 1e-6) assert_non_null(z);
        if (z) assert_true(against[z->number] > 0);
        *(z ? &broken : &legal) += 1;
        rvg_zones_release(zones);
        world_free(&w);
    }
    assert_true(broken > 30 && legal > 30);
}

TEST(a_step_may_cross_many_edges) {
    enum { STRIPS = 2 * CROSSINGS_AT_ONCE };
    vec corners[STRIPS][4];
    rvg_zone given[STRIPS];
    for (int i = 0; i < STRIPS; i++) {
        for (int k = 0; k < 4; k++) corners[i][k] = (vec){i + (k == 1 || k == 2), k < 2 ? -1 : 1};
        given[i] = (rvg_zone){.area.outer = RING(corners[i]), .cost_factor = i + 1};
    }
    rvg_zones *zones;
    assert_ok(rvg_zones_create(NULL, given, STRIPS, &zones, NULL));
    step along = linear_step((rvg_pose){-1, 0, 0}, (rvg_pose){STRIPS, 0.5, 0});
    assert_near(weighted_length(zones, &along) / along.length * (STRIPS + 1),
                1 + STRIPS * (STRIPS + 1) / 2.0, 1e-9);
    /* The seam between two zones is in one of them. */
    step seam = linear_step((rvg_pose){5, -1, 0}, (rvg_pose){5, 1, 0});
    assert_near(weighted_length(zones, &seam), 11, 1);
    rvg_zones_release(zones);
}

TEST(the_footprint_is_in_a_speed_zone_just_when_that_is_said) {
    int overlapping = 0, wrongly = 0;
    overlap_list found = {0};
    for (int seed = 0; seed < 60; seed++) {
        world w = world_make((uint64_t)seed, ZONES, 0);
        rvg_zone given[ZONES];
        rvg_zones *zones = zones_of(&w, given);
        rvg_robot *padded;
        assert_ok(rvg_robot_create((rvg_ring){w.footprint.points, w.footprint.count}, 0.3, &padded,
                                   NULL));
        step motion = random_step(&w, seed);
        assert_ok(speed_zone_overlaps(zones, padded, &motion, &found));
        for (size_t i = 0; i < ZONES; i++) {
            rvg_map *area = map_of(&w, i, 1, false);
            for (int sample = 0; sample <= 256; sample++) {
                double t = sample / 256.0;
                bool said = false;
                for (const zone_overlap *o = found.at; o < found.at + found.count; o++)
                    said |= o->zone->number == i && o->when.low <= t && t <= o->when.high;
                bool is = rvg_check_pose(&(rvg_scene){.map = area, .robot = w.robot},
                                         step_pose(&motion, t)) != RVG_OK;
                assert_true(said || !is);
                overlapping += is;
                wrongly += said && !is;
            }
            rvg_map_release(area);
        }
        rvg_robot_release(padded);
        rvg_zones_release(zones);
        world_free(&w);
    }
    free(found.at);
    assert_true(overlapping > 1000 && wrongly < 10);
}

TEST(a_bad_zone_is_refused) {
    vec square[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    rvg_zone given[] = {{.area.outer = RING(square)}, {.area.outer = {square, 2}}};
    rvg_zones *zones;
    rvg_fault fault;
    assert_int_equal(rvg_zones_create(NULL, given, 2, &zones, &fault), RVG_BAD_GEOMETRY);
    assert_int_equal(fault.obstacle, 1);
    const rvg_zone bad[] = {{.speed = -1},
                            {.speed = NAN},
                            {.cost_factor = -1},
                            {.cost_factor = INFINITY},
                            {.one_way = true, .direction = NAN}};
    for (size_t i = 0; i < COUNT(bad); i++) {
        given[1] = bad[i];
        given[1].area = given[0].area;
        assert_int_equal(rvg_zones_create(NULL, given, 2, &zones, NULL), RVG_BAD_ARGUMENT);
        assert_null(zones);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_is_weighed_and_judged_where_its_origin_is),
        cmocka_unit_test(a_step_may_cross_many_edges),
        cmocka_unit_test(the_footprint_is_in_a_speed_zone_just_when_that_is_said),
        cmocka_unit_test(a_bad_zone_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
