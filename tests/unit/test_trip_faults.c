/* Trips, matrices and validation when an allocation fails, when they are cancelled, and when their
 * arguments are bad. */
#include "core/base/status.h"
#include "tests/unit/check.h"
#include "tests/unit/failing_allocator.h"
#include "tests/unit/worlds.h"

/* A cage with a goal in its wall, so that the goal's second pose is needed. */
static const vec room[] = {{0, 0}, {10, 0}, {10, 8}, {0, 8}};
static const vec cage[] = {{6, 4}, {9, 4}, {9, 7}, {6, 7}};
static const vec inside[] = {{6.1, 4.1}, {8.9, 4.1}, {8.9, 6.9}, {6.1, 6.9}};
static const vec cart[] = {{-0.5, -0.3}, {0.5, -0.3}, {0.5, 0.3}, {-0.5, 0.3}};
static const vec crossing[] = {{2, 0}, {3, 0}, {3, 8}, {2, 8}};
static const vec spill[] = {{8, 0.5}, {9, 0.5}, {9, 1}};
static const rvg_stop via[] = {{.pose = {4, 2, 0}, .any_heading = true}};
static const rvg_stop goals[] = {{.pose = {6.1, 5.5, 0}, .tolerance = 1}, {.pose = {9.5, 9, 0}}};

/* Where there are too many places for a fault to try each, this many are, spread evenly. */
#define FAULTS_TRIED 20

static struct {
    rvg_map *map;
    rvg_robot *robot;
    rvg_zones *zones;
    rvg_graph *graph;
} site;

static long until_cancel = -1;

static bool count_down_to_cancel(__attribute__((unused)) void *context) {
    return until_cancel == 0 || until_cancel-- == 0;
}

static int make_site(__attribute__((unused)) void **state) {
    rvg_polygon walls = {RING(cage), &RING(inside), 1};
    rvg_zone zones[] = {{.area.outer = RING(crossing), .speed = 0.3},
                        {.area.outer = RING(spill), .blocked = true}};
    assert_ok(rvg_map_create(&RING(room), &walls, 1, &site.map, NULL));
    assert_ok(rvg_robot_create(RING(cart), 0.02, &site.robot, NULL));
    assert_ok(rvg_zones_create(NULL, zones, COUNT(zones), &site.zones, NULL));
    site.graph = graph_of(site.map, site.robot, 8, 1);
    return 0;
}

static int free_site(__attribute__((unused)) void **state) {
    rvg_graph_release(site.graph);
    rvg_zones_release(site.zones);
    rvg_robot_release(site.robot);
    rvg_map_release(site.map);
    return 0;
}

static rvg_trip trip_for(rvg_drive_type drive) {
    rvg_trip trip = rvg_default_trip(site.map, site.robot);
    trip.rules = (rvg_rules){{.type = drive, .turning_radius = drive == RVG_STEERED ? 0.8 : 0},
                             {.speed = 1, .turn_rate = 1, .acceleration = 1},
                             site.zones};
    trip.start = (rvg_stop){.pose = {0.4, 2, 0}, .tolerance = 0.3};
    trip.via = via;
    trip.via_count = COUNT(via);
    trip.goals = goals;
    trip.goal_count = COUNT(goals);
    trip.max_step = 1;
    trip.resolution = 8;
    trip.cancel.requested = count_down_to_cancel;
    return trip;
}

static rvg_status plan_and_validate(const rvg_trip *trip) {
    rvg_trajectory answer;
    TRY(rvg_plan_trip(trip, site.graph, &answer, NULL));
    rvg_verdict verdict;
    rvg_status status = rvg_validate(trip, answer.path.poses, answer.path.count, 0.03, &verdict);
    rvg_trajectory_free(&answer);
    if (status == RVG_OK) assert_int_equal(verdict.reason, RVG_VALID);
    return status;
}

static rvg_status fill_matrix(const rvg_trip *trip) {
    rvg_matrix *matrix;
    TRY(rvg_matrix_create(trip, &trip->start, 1, &matrix, NULL));
    rvg_workspace *workspace = NULL;
    rvg_status status = rvg_workspace_create(&workspace);
    if (status == RVG_OK) {
        assert_int_equal(rvg_matrix_job_count(matrix), 1);
        rvg_status ran = rvg_matrix_run_job(matrix, 0, site.graph, workspace);
        status = rvg_matrix_end_pass(matrix, NULL);
        assert_int_equal(status, ran);
    }
    if (status == RVG_OK)
        assert_true(rvg_matrix_cell(matrix, 0, 0) && !rvg_matrix_cell(matrix, 0, 1));
    rvg_workspace_free(workspace);
    rvg_matrix_free(matrix);
    return status;
}

/* The counter runs down through each place where the fault could be. */
static void try_faults(rvg_status (*work)(const rvg_trip *), const rvg_trip *trip, long *counter,
                       rvg_status expected) {
    long before = live;
    *counter = -1;
    assert_ok(work(trip));
    long places = -1 - *counter;
    assert_true(places > 20);
    bool tries_each = counter == &until_failure && trip->rules.drive.type == RVG_HOLONOMIC;
    long stride = tries_each ? 1 : places / FAULTS_TRIED + 1;
    for (long i = 0; i < places; i += stride) {
        *counter = i;
        assert_int_equal(work(trip), expected);
        assert_int_equal(live, before);
    }
    *counter = -1;
}

static void try_everything(long *counter, rvg_status expected) {
    for (rvg_drive_type drive = RVG_HOLONOMIC; drive <= RVG_STEERED; drive++) {
        rvg_trip trip = trip_for(drive);
        trip.costs.minimize_time = drive == RVG_STEERED;
        /* To find that a goal is closed off takes a robot that cannot slide far more steps. */
        const rvg_stop outside = {.pose = {5.7, 5.5, 0}, .tolerance = 1};
        if (drive != RVG_HOLONOMIC) {
            trip.goals = &outside;
            trip.goal_count = 1;
        }
        try_faults(plan_and_validate, &trip, counter, expected);
    }
    rvg_trip trip = trip_for(RVG_HOLONOMIC);
    trip.via_count = 0;
    try_faults(fill_matrix, &trip, counter, expected);
}

TEST(any_failed_allocation_is_reported_and_leaks_nothing) {
    try_everything(&until_failure, RVG_NO_MEMORY);
}

TEST(a_cancelled_call_says_so_and_leaks_nothing) {
    try_everything(&until_cancel, RVG_CANCELLED);
}

TEST(the_check_of_a_path_can_be_cancelled_at_every_step) {
    rvg_trip trip = trip_for(RVG_HOLONOMIC);
    rvg_pose poses[] = {{1, 1, 0}, {2, 1, 0}, {3, 1, 0}, {4, 1, 0}};
    until_cancel = 2;
    assert_int_equal(rvg_check_path(&trip.scene, poses, 4, trip.cancel, NULL), RVG_CANCELLED);
    until_cancel = -1;
}

TEST(anytime_answers_with_the_path_that_it_has) {
    rvg_trip trip = trip_for(RVG_HOLONOMIC);
    trip.anytime = true;
    trip.max_resolution = 32;
    trip.goals = via;
    trip.goal_count = 1;
    rvg_planner *planner;
    rvg_workspace *workspace;
    assert_ok(rvg_planner_create(&trip, &planner, NULL));
    assert_ok(rvg_workspace_create(&workspace));
    while (rvg_planner_resolution(planner) == 8) rvg_planner_step(planner, site.graph, workspace);
    assert_int_equal(rvg_planner_resolution(planner), 16);
    rvg_planner_step(planner, site.graph, workspace); /* the wrong graph ends the steps */
    assert_int_equal(rvg_planner_resolution(planner), 0);

    rvg_trajectory answer;
    rvg_report report;
    until_cancel = 0;
    assert_ok(rvg_planner_finish(planner, &answer, &report));
    until_cancel = -1;
    assert_int_equal(report.resolution, 8);
    assert_near(answer.start.moved, 0.12, 1e-6);
    assert_near(answer.totals.length, 3.48, 1e-6);
    rvg_trajectory_free(&answer);
    rvg_workspace_free(workspace);
    rvg_planner_free(planner);
}

TEST(a_report_names_the_stop_and_the_zone) {
    rvg_trip trip = trip_for(RVG_HOLONOMIC);
    rvg_stop stops[] = {via[0], {.pose = {8.7, 0.7, 0}}};
    trip.via = stops;
    trip.via_count = 2;
    rvg_trajectory answer;
    rvg_report report;
    assert_int_equal(rvg_plan_trip(&trip, site.graph, &answer, &report), RVG_IN_COLLISION);
    assert_true(report.role == RVG_VIA && report.stop == 1 && report.zone == 1);
    stops[1].pose = (rvg_pose){7.5, 5.5, 0};
    assert_int_equal(rvg_plan_trip(&trip, site.graph, &answer, &report), RVG_UNREACHABLE);
    assert_true(report.role == RVG_NO_STOP && report.leg == 1 && report.zone == -1);
}

TEST(bad_arguments_are_refused) {
    rvg_trip good = trip_for(RVG_STEERED), bad[12];
    for (size_t i = 0; i < COUNT(bad); i++) bad[i] = good;
    bad[0].rules.drive.turning_radius = 0;
    bad[1].rules.drive.type = RVG_DIFFERENTIAL;
    bad[2].rules.limits.turn_rate = 0;
    bad[3].rules.limits.acceleration = NAN;
    bad[4].rules.limits = (rvg_limits){0};
    bad[4].costs.minimize_time = true;
    bad[5].costs.reverse_factor = 0.5;
    bad[6].costs.alpha = 0;
    bad[7].start.any_heading = true;
    bad[8].start.tolerance = -1;
    bad[9].goal_count = 0;
    bad[10].max_resolution = 4;
    bad[11].start.pose.x = INFINITY;
    for (size_t i = 0; i < COUNT(bad); i++) {
        rvg_trajectory answer;
        assert_int_equal(rvg_plan_trip(&bad[i], NULL, &answer, NULL), RVG_BAD_ARGUMENT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_failed_allocation_is_reported_and_leaks_nothing),
        cmocka_unit_test(a_cancelled_call_says_so_and_leaks_nothing),
        cmocka_unit_test(the_check_of_a_path_can_be_cancelled_at_every_step),
        cmocka_unit_test(anytime_answers_with_the_path_that_it_has),
        cmocka_unit_test(a_report_names_the_stop_and_the_zone),
        cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, make_site, free_site);
}
