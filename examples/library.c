/* Plans a trip for a steered robot with the core alone. It prints a pose on each line, and the legs
 * to stderr. After `make install`:
 *
 *     cc library.c $(pkg-config --cflags --libs rvg) && ./a.out
 */
#include <rvg.h>
#include <stdio.h>

static const rvg_point ROOM[] = {{0, 0}, {12, 0}, {12, 8}, {0, 8}};
static const rvg_point WALL[] = {{5, 0}, {7, 0}, {7, 5}, {5, 5}};
static const rvg_point DOORWAY[] = {{5, 5}, {7, 5}, {7, 8}, {5, 8}};
static const rvg_point FOOTPRINT[] = {{-0.3, -0.4}, {0.9, -0.4}, {0.9, 0.4}, {-0.3, 0.4}};

static void print(const rvg_trajectory *answer) {
    for (size_t i = 0; i < answer->path.count; i++) {
        rvg_pose pose = answer->path.poses[i];
        printf("%g %g %g\n", pose.x, pose.y, pose.theta);
    }
    for (size_t i = 0; i < answer->leg_count; i++) {
        const rvg_leg *leg = &answer->legs[i];
        fprintf(stderr, "leg %zu: %.2f m, arrives after %.1f s\n", i, leg->totals.length,
                answer->waypoints[leg->pose].time);
    }
}

static rvg_status plan(const rvg_map *map, const rvg_robot *robot, const rvg_zones *zones) {
    const rvg_stop via = {.pose = {3, 6, 0}, .any_heading = true};
    const rvg_stop goal = {.pose = {10, 2, 0}};
    rvg_trip trip = rvg_default_trip(map, robot);
    trip.rules = (rvg_rules){.drive = {.type = RVG_STEERED, .turning_radius = 1},
                             .limits = {.speed = 1.5, .turn_rate = 1, .acceleration = 0.5},
                             .zones = zones};
    trip.start.pose = (rvg_pose){2, 2, 0};
    trip.via = &via;
    trip.via_count = 1;
    trip.goals = &goal;
    trip.goal_count = 1;

    /* For many trips, make a graph once with rvg_graph_build, and pass it in place of NULL. */
    rvg_trajectory answer;
    rvg_status status = rvg_plan_trip(&trip, NULL, &answer, NULL);
    if (status == RVG_OK) print(&answer);
    rvg_trajectory_free(&answer);
    return status;
}

int main(void) {
    const rvg_ring boundary = {ROOM, 4};
    const rvg_polygon wall = {.outer = {WALL, 4}};
    const rvg_zone slow = {.area.outer = {DOORWAY, 4}, .speed = 0.5};

    rvg_map *map = NULL;
    rvg_robot *robot = NULL;
    rvg_zones *zones = NULL;
    rvg_status status = rvg_map_create(&boundary, &wall, 1, &map, NULL);
    if (status == RVG_OK) status = rvg_robot_create((rvg_ring){FOOTPRINT, 4}, 0, &robot, NULL);
    if (status == RVG_OK) status = rvg_zones_create(NULL, &slow, 1, &zones, NULL);
    if (status == RVG_OK) status = plan(map, robot, zones);
    if (status != RVG_OK) fprintf(stderr, "%s\n", rvg_status_text(status));

    rvg_zones_release(zones);
    rvg_robot_release(robot);
    rvg_map_release(map);
    return status != RVG_OK;
}
