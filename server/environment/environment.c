#include "server/environment/environment.h"

#include <stdlib.h>
#include <string.h>

#include "server/environment/revision.h"
#include "server/environment/robot_maps.h"
#include "server/input/document.h"
#include "server/input/drive.h"
#include "server/input/pose.h"
#include "server/input/shapes.h"
#include "server/input/spelling.h"

enum { MOST_PREBUILDS = 32, MOST_UNIT_BYTES = 16 };

#define IMPORT_ADVICE                                                                              \
    "must be imported: send it as a form, with curl -X PUT -F map=@FILE -F radius=0.3, or "        \
    "convert it with rvgd import"
#define ALPHANUMERIC "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

bool name_is_valid(const char *name) {
    size_t length = strspn(name, ALPHANUMERIC "._-");
    return length > 0 && length < NAME_SIZE && !name[length] && !strchr("._-", name[0]);
}

static bool read_prebuild(const field *at, environment_robot *robot) {
    robot->prebuild = read_array(at, MOST_PREBUILDS, NULL, sizeof(int), &robot->prebuild_count);
    for (size_t i = 0; robot->prebuild && i < robot->prebuild_count; i++) {
        field resolution = field_item(at, i);
        if (!read_resolution(&resolution, &robot->prebuild[i])) return false;
    }
    return robot->prebuild != NULL;
}

static bool read_defaults(const field *at, environment_robot *robot) {
    if ((at->value && !read_object(at, option_names, NULL)) || !read_options(at, &robot->defaults))
        return false;
    field minimize = field_member(at, "minimize");
    return robot->defaults.minimize != MINIMIZE_TIME || robot->limits.speed > 0 ||
           field_refuse(&minimize, "cannot be \"time\" for a robot without limits");
}

static bool read_robot(const field *at, environment_robot *robot) {
    static const char *const known[] = {"footprint", "drive",    "limits",
                                        "defaults",  "prebuild", NULL};
    if (!name_is_valid(at->key)) return field_refuse(at, "needs another name: " NAME_RULE);
    field footprint = field_member(at, "footprint"), defaults = field_member(at, "defaults");
    field drive = field_member(at, "drive"), most = field_member(at, "limits");
    field prebuild = field_member(at, "prebuild");
    robot->name = field_copy_key(at);
    if (!robot->name || !read_object(at, known, NULL) ||
        !read_ring(&footprint, &robot->footprint) || !read_drive(&drive, &robot->drive) ||
        !read_limits(&most, &robot->limits) || !read_defaults(&defaults, robot) ||
        (prebuild.value && !read_prebuild(&prebuild, robot)))
        return false;

    rvg_fault fault;
    rvg_status status =
        rvg_robot_create(robot->footprint, robot->defaults.clearance, &robot->model, &fault);
    return accept_geometry(status, &fault, &footprint, NULL);
}

static int compare_robots(const void *a, const void *b) {
    return strcmp((*(const environment_robot *const *)a)->name,
                  (*(const environment_robot *const *)b)->name);
}

static bool read_robots(const field *at, environment *env) {
    if (!field_expect(at, json_is_object(at->value), "an object with a member for each robot"))
        return false;
    size_t count = json_object_size(at->value);
    if (count > MOST_ROBOTS)
        return field_refuse(at, "has %zu members, but rvgd allows %d", count, MOST_ROBOTS);
    env->robots = field_allocate(at, count, sizeof *env->robots);
    env->robots_by_name = field_allocate(at, count, sizeof(environment_robot *));
    if (!env->robots || !env->robots_by_name) return false;
    const char *name;
    json_t *value;
    json_object_foreach(at->value, name, value) {
        field robot = field_member(at, name);
        env->robots_by_name[env->robot_count] = &env->robots[env->robot_count];
        if (!read_robot(&robot, &env->robots[env->robot_count++])) return false;
    }
    qsort(env->robots_by_name, count, sizeof(environment_robot *), compare_robots);
    return true;
}

static int compare_places(const void *a, const void *b) {
    return strcmp(((const place *)a)->name, ((const place *)b)->name);
}

static bool read_places(const field *at, floor_plan *floor) {
    if (!at->value) return true;
    if (!field_expect(at, json_is_object(at->value), "an object with a member for each place"))
        return false;
    floor->places = field_allocate(at, json_object_size(at->value), sizeof *floor->places);
    if (!floor->places) return false;
    const char *name;
    json_t *value;
    json_object_foreach(at->value, name, value) {
        field pose = field_member(at, name);
        place *next = &floor->places[floor->place_count++];
        if (!name[0]) return field_refuse(at, "has a place with an empty name");
        next->name = field_copy_key(&pose);
        if (!next->name || !read_pose(&pose, &next->pose, &next->has_theta)) return false;
    }
    qsort(floor->places, floor->place_count, sizeof *floor->places, compare_places);
    return true;
}

/* Members that the planner has no use for, and that stay in the text for its readers. */
static bool check_notes(const field *root) {
    field projection = field_member(root, "projection"), schema = field_member(root, "$schema");
    field description = field_member(root, "description");
    return (!projection.value ||
            field_expect(&projection, json_is_object(projection.value), "an object")) &&
           (!description.value ||
            field_expect(&description, json_is_string(description.value), "a string")) &&
           (!schema.value || field_expect(&schema, json_is_string(schema.value), "a string"));
}

static bool read_unit(const field *root, floor_plan *floor) {
    field unit = field_member(root, "unit");
    if (!unit.value) return true;
    return read_text(&unit, &floor->unit) &&
           (strlen(floor->unit) <= MOST_UNIT_BYTES ||
            field_refuse(&unit, "must be a short name such as \"m\", of at most %d bytes",
                         MOST_UNIT_BYTES));
}

static bool is_geojson(const field *root) {
    return json_is_string(field_member(root, "type").value) &&
           (field_member(root, "features").value || field_member(root, "geometry").value ||
            field_member(root, "geometries").value || field_member(root, "coordinates").value);
}

static bool read_environment(const field *root, environment *env) {
    static const char *const known[] = {"boundary", "obstacles", "zones",      "robots",
                                        "places",   "unit",      "projection", "description",
                                        "$schema",  NULL};
    if (is_geojson(root)) return field_refuse(root, "is GeoJSON, which " IMPORT_ADVICE);
    field boundary = field_member(root, "boundary"), obstacles = field_member(root, "obstacles");
    field robots = field_member(root, "robots"), places = field_member(root, "places");
    field zones = field_member(root, "zones");
    floor_plan *floor = &env->floor;
    return read_object(root, known, NULL) && check_notes(root) && read_unit(root, floor) &&
           read_ring(&boundary, &floor->boundary) &&
           read_obstacles(&obstacles, &floor->obstacles) && read_zones(&zones, &floor->zones) &&
           read_robots(&robots, env) && read_places(&places, floor) &&
           environment_check_zones(env, &zones, &floor->zones);
}

environment *environment_parse(const void *bytes, size_t size, const limits *allowed,
                               problem *why) {
    return environment_parse_next(NULL, bytes, size, allowed, (rvg_cancel){0}, why);
}

environment *environment_parse_next(const environment *previous, const void *bytes, size_t size,
                                    const limits *allowed, rvg_cancel cancel, problem *why) {
    document parsed;
    if (!document_parse(bytes, size, allowed, &parsed, why)) return NULL;
    environment *env = calloc(1, sizeof *env);
    if (!env) {
        (void)refuse_no_memory(why);
        document_free(&parsed);
        return NULL;
    }
    atomic_init(&env->references, 1);
    reader source = {allowed, &env->memory, why, PROBLEM_INVALID_ENVIRONMENT, &env->warnings, 0};
    field root = {.source = &source, .value = parsed.root};
    if (read_environment(&root, env) && robot_maps_make(&root, env, previous, cancel)) {
        env->revision = digest_hex(digest_json(parsed.root));
        env->text = parsed.text;
        parsed.text.data = NULL;
    } else {
        environment_release(env);
        env = NULL;
    }
    document_free(&parsed);
    return env;
}

environment *environment_retain(environment *env) {
    atomic_fetch_add(&env->references, 1);
    return env;
}

void environment_release(environment *env) {
    if (!env || atomic_fetch_sub(&env->references, 1) > 1) return;
    for (size_t i = 0; i < env->robot_count; i++) {
        rvg_robot_release(env->robots[i].model);
        rvg_map_release(env->robots[i].map);
        rvg_zones_release(env->robots[i].zones);
    }
    rvg_map_release(env->map);
    arena_free(&env->memory);
    free(env->text.data);
    free(env);
}

const place *environment_place(const environment *env, const char *name) {
    if (env->floor.place_count == 0) return NULL;
    return bsearch(&(place){.name = name}, env->floor.places, env->floor.place_count, sizeof(place),
                   compare_places);
}

const environment_robot *environment_find_robot(const environment *env, const char *name) {
    const environment_robot *wanted = &(environment_robot){.name = name};
    const environment_robot *const *found = bsearch(&wanted, env->robots_by_name, env->robot_count,
                                                    sizeof(environment_robot *), compare_robots);
    return found ? *found : NULL;
}

static bool refuse_unknown_robot(const environment *env, const field *at, const char *name) {
    spelling search = {.wrong = name};
    for (size_t i = 0; i < env->robot_count; i++) spelling_offer(&search, env->robots[i].name);
    return field_refuse(at, "names the robot \"%.100s\", which the environment does not have%s",
                        name, spelling_suggest(&search).text);
}

bool environment_check_zones(const environment *env, const field *at, const zone_list *zones) {
    for (size_t i = 0; i < zones->count; i++)
        for (size_t j = 0; j < zones->items[i].robot_count; j++) {
            const char *name = zones->items[i].robots[j];
            if (environment_find_robot(env, name)) continue;
            field zone = field_item(at, i), robots = field_member(&zone, "robots");
            return refuse_unknown_robot(env, &robots, name);
        }
    return true;
}
