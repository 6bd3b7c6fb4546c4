#include "server/environment/environment.h"

#include <stdlib.h>
#include <string.h>

#include "server/environment/revision.h"
#include "server/input/document.h"
#include "server/input/shapes.h"

enum { MOST_ROBOTS = 1024, MOST_PREBUILDS = 32 };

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

static bool read_robot(const field *at, digest walls, environment_robot *robot) {
    static const char *const known[] = {"footprint", "defaults", "prebuild", NULL};
    if (!name_is_valid(at->key)) return field_refuse(at, "needs another name: " NAME_RULE);
    field footprint = field_member(at, "footprint"), defaults = field_member(at, "defaults");
    field prebuild = field_member(at, "prebuild");
    robot->name = field_copy_key(at);
    if (!robot->name || !read_object(at, known, NULL) ||
        !read_ring(&footprint, &robot->footprint) ||
        (defaults.value && !read_object(&defaults, option_names, NULL)) ||
        !read_options(&defaults, &robot->defaults) ||
        (prebuild.value && !read_prebuild(&prebuild, robot)))
        return false;

    robot->shape = digest_join(walls, digest_ring(robot->footprint));
    rvg_fault fault;
    rvg_status status =
        rvg_robot_create(robot->footprint, robot->defaults.clearance, &robot->body, &fault);
    return accept_geometry(status, &fault, &footprint, NULL);
}

static bool read_robots(const field *at, environment *site) {
    if (!field_expect(at, json_is_object(at->value), "an object with a member for each robot"))
        return false;
    size_t count = json_object_size(at->value);
    if (count > MOST_ROBOTS)
        return field_refuse(at, "has %zu members, but rvgd allows %d", count, MOST_ROBOTS);
    site->robots = field_allocate(at, count, sizeof *site->robots);
    if (!site->robots) return false;
    digest walls = digest_walls(&site->floor);
    const char *name;
    json_t *value;
    json_object_foreach(at->value, name, value) {
        field robot = field_member(at, name);
        if (!read_robot(&robot, walls, &site->robots[site->robot_count++])) return false;
    }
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

static bool read_environment(const field *root, environment *site) {
    static const char *const known[] = {"boundary",   "obstacles",   "robots",  "places",
                                        "projection", "description", "$schema", NULL};
    field boundary = field_member(root, "boundary"), obstacles = field_member(root, "obstacles");
    field robots = field_member(root, "robots"), places = field_member(root, "places");
    floor_plan *floor = &site->floor;
    if (!read_object(root, known, NULL) || !check_notes(root) ||
        !read_ring(&boundary, &floor->boundary) || !read_obstacles(&obstacles, &floor->obstacles) ||
        !read_robots(&robots, site) || !read_places(&places, floor))
        return false;

    rvg_fault fault;
    rvg_status status = rvg_map_create(&floor->boundary, floor->obstacles.polygons,
                                       floor->obstacles.count, &site->map, &fault);
    return accept_geometry(status, &fault, &boundary, &obstacles);
}

environment *environment_parse(const void *bytes, size_t size, const limits *allowed,
                               problem *why) {
    document parsed;
    if (!document_parse(bytes, size, allowed, &parsed, why)) return NULL;
    environment *site = calloc(1, sizeof *site);
    if (!site) {
        (void)refuse_no_memory(why);
        document_free(&parsed);
        return NULL;
    }
    atomic_init(&site->references, 1);
    reader source = {allowed, &site->memory, why, PROBLEM_INVALID_ENVIRONMENT, 0};
    if (read_environment(&(field){.source = &source, .value = parsed.root}, site)) {
        site->revision = digest_hex(digest_json(parsed.root));
        site->text = parsed.text;
        parsed.text.data = NULL;
    } else {
        environment_release(site);
        site = NULL;
    }
    document_free(&parsed);
    return site;
}

environment *environment_retain(environment *site) {
    atomic_fetch_add(&site->references, 1);
    return site;
}

void environment_release(environment *site) {
    if (!site || atomic_fetch_sub(&site->references, 1) > 1) return;
    for (size_t i = 0; i < site->robot_count; i++) rvg_robot_release(site->robots[i].body);
    rvg_map_release(site->map);
    arena_free(&site->memory);
    free(site->text.data);
    free(site);
}

const place *environment_place(const environment *site, const char *name) {
    if (site->floor.place_count == 0) return NULL;
    return bsearch(&(place){.name = name}, site->floor.places, site->floor.place_count,
                   sizeof(place), compare_places);
}
