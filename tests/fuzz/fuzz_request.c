/* A request's body, read as each kind of request. Its zones, order and path go on to the code that
 * uses them. */
#include <math.h>
#include <string.h>

#include "server/input/quick_json.h"
#include "server/input/request.h"
#include "tests/fuzz/fuzz.h"

/* Whatever the quick parser accepts, jansson reads as the same tree. */
static void compare_parsers(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    require(text);
    memcpy(text, data, size);
    json_t *quick = quick_json_parse(text, size), *exact = json_loadb(text, size, JSON_FLAGS, NULL);
    require(!quick || json_equal(quick, exact));
    json_decref(quick);
    json_decref(exact);
    free(text);
}

static rvg_trip trip_in_room(void) {
    static const rvg_point floor[] = {{0, 0}, {12, 0}, {12, 8}, {0, 8}};
    static const rvg_point body[] = {{0.5, 0}, {-0.3, 0.3}, {-0.3, -0.3}};
    static rvg_map *map;
    static rvg_robot *robot;
    if (!map)
        require(rvg_map_create(&(rvg_ring){floor, 4}, NULL, 0, &map, NULL) == RVG_OK &&
                rvg_robot_create((rvg_ring){body, 3}, 0, &robot, NULL) == RVG_OK);
    return rvg_default_trip(map, robot);
}

/* An order is JSON, with one edge fewer than nodes. Its path turns at each via, and then moves on.
 */
static void write_order(const request *asked) {
    rvg_path path = {calloc(2 * asked->via.count + 1, sizeof(rvg_pose)), 1};
    rvg_waypoint *waypoints = calloc(2 * asked->via.count + 1, sizeof *waypoints);
    require(path.poses && waypoints);
    for (size_t i = 0; i < asked->via.count; i++) {
        rvg_pose last = path.poses[path.count - 1], next = asked->via.items[i].pose;
        next.theta = remainder(last.theta + fmod(next.theta, M_PI / 2), 2 * M_PI);
        path.poses[path.count++] = (rvg_pose){last.x, last.y, next.theta};
        path.poses[path.count++] = next;
    }
    rvg_trajectory trajectory = {path, waypoints, .legs = &(rvg_leg){.pose = path.count - 1},
                                 .leg_count = 1};
    for (rvg_drive_type drive = RVG_HOLONOMIC; drive <= RVG_DIFFERENTIAL; drive++) {
        rvg_trip trip = trip_in_room();
        trip.rules.drive.type = drive;
        vda5050_order order = {asked->order, &trip, &trajectory, .most_bytes = 8 * MEGABYTE};
        buffer out = {0};
        size_t empty_edges;
        require(vda5050_write(&out, NULL, &order, &empty_edges) == RVG_OK);
        json_t *written = json_loadb(out.data, out.size, JSON_FLAGS, NULL);
        require(json_array_size(json_object_get(written, "nodes")) ==
                json_array_size(json_object_get(written, "edges")) + 1);
        json_decref(written);
        buffer_free(&out);
    }
    free(path.poses);
    free(waypoints);
}

static void validate_path(const request *asked, const rvg_zones *zones) {
    rvg_trip trip = trip_in_room();
    trip.scene.extra = asked->extra;
    for (rvg_drive_type drive = RVG_HOLONOMIC; drive <= RVG_STEERED; drive++) {
        trip.rules = (rvg_rules){
            {.type = drive, .turning_radius = drive == RVG_STEERED}, {1, 1, 0.5, 0.5}, zones};
        rvg_verdict verdict;
        require(rvg_validate(&trip, asked->path, asked->path_count, asked->tolerance, &verdict) ==
                RVG_OK);
        require(verdict.reason == RVG_VALID ? isfinite(verdict.totals.duration)
                                            : verdict.contact.step < asked->path_count);
    }
}

static void use_request(request *asked, const limits *allowed) {
    problem why = {0};
    reader source = {allowed, &asked->memory, &why, PROBLEM_INVALID_REQUEST, &asked->warnings, 0};
    field root = {.source = &source};
    zone_selection all = {field_allocate(&root, asked->zones.count, sizeof(size_t)), 0};
    require(all.indices);
    for (; all.count < asked->zones.count; all.count++) all.indices[all.count] = all.count;
    if (!zones_compile(&root, &asked->zones, all, false, NULL, &asked->all_zones))
        require_refusal(&why);
    if (asked->order) write_order(asked);
    if (asked->path) validate_path(asked, asked->all_zones);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const limits allowed = DEFAULT_LIMITS;
    compare_parsers(data, size);
    for (request_kind kind = REQUEST_PLAN; kind <= REQUEST_LAYER; kind++) {
        request asked = {0};
        problem why = {0};
        if (request_parse(kind, data, size, &allowed, &asked, &why)) {
            require(kind != REQUEST_PLAN ||
                    (asked.environment && asked.starts.count == 1 && asked.goals.count >= 1));
            use_request(&asked, &allowed);
        } else {
            require_refusal(&why);
        }
        request_free(&asked);
    }
    return 0;
}
