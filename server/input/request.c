#include "server/input/request.h"

#include "server/input/document.h"
#include "server/input/order.h"
#include "server/input/pose.h"
#include "server/input/shapes.h"

static bool read_stop(const field *at, bool needs_theta, place *stop) {
    if (json_is_string(at->value)) return read_text(at, &stop->name);
    stop->has_theta = true;
    return field_expect(at, json_is_object(at->value),
                        "a pose, {\"x\", \"y\", \"theta\"}, or a place's name") &&
           read_pose(at, &stop->pose, needs_theta ? NULL : &stop->has_theta);
}

static bool read_one_stop(const field *at, bool needs_theta, stop_list *stops) {
    *stops = (stop_list){field_allocate(at, 1, sizeof(place)), 1};
    return stops->items && read_stop(at, needs_theta, stops->items);
}

static bool read_stops(const field *at, bool needs_theta, size_t most, const char *limit,
                       stop_list *stops) {
    stops->items = read_array(at, most, limit, sizeof(place), &stops->count);
    for (size_t i = 0; stops->items && i < stops->count; i++) {
        field stop = field_item(at, i);
        if (!read_stop(&stop, needs_theta, &stops->items[i])) return false;
    }
    return stops->items != NULL;
}

static bool read_scene(const field *root, request *asked) {
    field environment = field_member(root, "environment");
    field obstacles = field_member(root, "obstacles"), zones = field_member(root, "zones");
    if (!read_text(&environment, &asked->environment) ||
        !read_obstacles(&obstacles, &asked->obstacles) || !read_zones(&zones, &asked->zones))
        return false;
    if (asked->obstacles.count == 0) return true;
    rvg_fault fault;
    rvg_status status = rvg_map_create(NULL, asked->obstacles.polygons, asked->obstacles.count,
                                       &asked->extra, &fault);
    return accept_geometry(status, &fault, &obstacles, &obstacles);
}

/* What a plan and a matrix share. */
static bool read_trip(const field *root, request *asked) {
    field via = field_member(root, "via"), order = field_member(root, "vda5050");
    size_t most = root->source->allowed->max_path_poses;
    if (!read_scene(root, asked) ||
        (via.value && !read_stops(&via, false, most, "--max-path-poses", &asked->via)))
        return false;
    if (!order.value) return true;
    asked->order = field_allocate(&order, 1, sizeof *asked->order);
    return asked->order && read_order(&order, asked->order);
}

/* A list of goals is the work of a matrix's row, so it has the same limit. */
static bool read_goal(const field *at, request *asked) {
    asked->has_goal_list = json_is_array(at->value);
    if (!asked->has_goal_list) return read_one_stop(at, false, &asked->goals);
    if (json_is_number(json_array_get(at->value, 0)))
        return field_refuse(at, "must be a pose, {\"x\", \"y\", \"theta\"}, a place's name or a "
                                "list of those, not an array of numbers");
    return read_stops(at, false, at->source->allowed->max_matrix_cells, "--max-matrix-cells",
                      &asked->goals) &&
           (asked->goals.count > 0 || field_refuse(at, "needs at least one goal"));
}

static bool read_plan(const field *root, request *asked) {
    static const char *const known[] = {"environment", "robot", "start",   "goal", "via",
                                        "obstacles",   "zones", "vda5050", NULL};
    field start = field_member(root, "start"), goal = field_member(root, "goal");
    return read_object(root, known, option_names) && read_trip(root, asked) &&
           read_one_stop(&start, true, &asked->starts) && read_goal(&goal, asked);
}

static bool read_matrix(const field *root, request *asked) {
    static const char *const known[] = {"environment", "robot", "starts",  "goals", "via",
                                        "obstacles",   "zones", "vda5050", NULL};
    if (!read_object(root, known, option_names)) return false;
    field starts = field_member(root, "starts"), goals = field_member(root, "goals");
    size_t most = root->source->allowed->max_matrix_cells;
    size_t rows = json_array_size(starts.value), columns = json_array_size(goals.value);
    if (rows * columns > most)
        return refuse_limit(
            root->source->why, "--max-matrix-cells", "",
            "%zu starts by %zu goals are %zu cells, but --max-matrix-cells allows %zu", rows,
            columns, rows * columns, most);
    return read_trip(root, asked) &&
           read_stops(&starts, true, most, "--max-matrix-cells", &asked->starts) &&
           read_stops(&goals, false, most, "--max-matrix-cells", &asked->goals);
}

static bool read_validate(const field *root, request *asked) {
    static const char *const known[] = {"environment", "robot",      "path",
                                        "clearance",   "tolerance",  "obstacles",
                                        "zones",       "timeout_ms", NULL};
    if (!read_object(root, known, NULL) || !read_scene(root, asked)) return false;
    field path = field_member(root, "path"), tolerance = field_member(root, "tolerance");
    if (tolerance.value && !read_number(&tolerance, 0, RVG_MAX_COORDINATE, &asked->tolerance))
        return false;
    asked->path = read_array(&path, root->source->allowed->max_path_poses, "--max-path-poses",
                             sizeof *asked->path, &asked->path_count);
    if (!asked->path) return false;
    for (size_t i = 0; i < asked->path_count; i++) {
        field pose = field_item(&path, i);
        if (!read_pose(&pose, &asked->path[i], NULL)) return false;
    }
    return asked->path_count > 0 || field_refuse(&path, "needs at least one pose");
}

static bool read_graph(const field *root, request *asked) {
    static const char *const known[] = {"robot", "resolution", "clearance", NULL};
    (void)asked;
    return read_object(root, known, NULL);
}

static bool read_window(const field *at, request *asked) {
    double *corners[] = {&asked->low.x, &asked->low.y, &asked->high.x, &asked->high.y};
    if (json_array_size(at->value) != 4) return field_refuse(at, "must be x0,y0,x1,y1");
    for (size_t i = 0; i < 4; i++) {
        field corner = field_item(at, i);
        if (!read_coordinate(&corner, corners[i])) return false;
    }
    return (asked->low.x <= asked->high.x && asked->low.y <= asked->high.y) ||
           field_refuse(at, "must be x0,y0,x1,y1, with the lower corner first");
}

static bool read_layer(const field *root, request *asked) {
    static const char *const known[] = {"robot",  "resolution", "clearance", "theta",
                                        "window", "timeout_ms", NULL};
    field theta = field_member(root, "theta"), window = field_member(root, "window");
    asked->low = (rvg_point){-RVG_MAX_COORDINATE, -RVG_MAX_COORDINATE};
    asked->high = (rvg_point){RVG_MAX_COORDINATE, RVG_MAX_COORDINATE};
    return read_object(root, known, NULL) &&
           (!theta.value || read_coordinate(&theta, &asked->theta)) &&
           (!window.value || read_window(&window, asked));
}

bool request_read(request_kind kind, json_t *root, const limits *allowed, request *asked,
                  problem *why) {
    static bool (*const readers[])(const field *, request *) = {
        [REQUEST_PLAN] = read_plan,         [REQUEST_MATRIX] = read_matrix,
        [REQUEST_VALIDATE] = read_validate, [REQUEST_GRAPH] = read_graph,
        [REQUEST_LAYER] = read_layer,
    };
    reader source = {allowed, &asked->memory, why, PROBLEM_INVALID_REQUEST, &asked->warnings, 0};
    field whole = {.source = &source, .value = root};
    field robot = field_member(&whole, "robot");
    return readers[kind](&whole, asked) && read_options(&whole, &asked->options) &&
           (!robot.value || read_text(&robot, &asked->robot));
}

bool request_parse(request_kind kind, const void *bytes, size_t size, const limits *allowed,
                   request *asked, problem *why) {
    document parsed;
    if (!document_parse(bytes, size, allowed, &parsed, why)) return false;
    bool understood = request_read(kind, parsed.root, allowed, asked, why);
    document_free(&parsed);
    return understood;
}

void request_free(request *asked) {
    rvg_map_release(asked->extra);
    rvg_zones_release(asked->all_zones);
    arena_free(&asked->memory);
    *asked = (request){0};
}
