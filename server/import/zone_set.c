#include "server/import/zone_set.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/format.h"
#include "server/import/json.h"

/* VDA 5050 gives its factors, from 0 to 1, no formula. These are the cost factors at 1: a lane that
 * is worth a detour of its own length, and a zone that is crossed only for want of another way. */
#define PRIORITY_COST 0.5
#define PENALTY_COST 1000.0

typedef struct {
    import_job *job;
    const json_t *json;
    const char *id;
    char label[80]; /* for messages */
} vda_zone;

bool vda_read_vertices(import_job *job, part_id part, const char *what, const json_t *vertices,
                       rvg_ring *ring) {
    size_t count = json_array_size(vertices);
    if (count < 3)
        return job_fail(job, IMPORT_BAD_MAP, part, "%s needs at least three vertices", what);
    rvg_point *points = malloc(count * sizeof *points);
    if (!points) return job_allocated(job, false);
    for (size_t i = 0; i < count; i++) {
        const json_t *vertex = json_array_get(vertices, i);
        const json_t *x = json_object_get(vertex, "x"), *y = json_object_get(vertex, "y");
        points[i] = (rvg_point){json_number_value(x), json_number_value(y)};
        if (json_is_number(x) && json_is_number(y) &&
            fmax(fabs(points[i].x), fabs(points[i].y)) <= RVG_MAX_COORDINATE)
            continue;
        free(points);
        return job_fail(job, IMPORT_BAD_MAP, part,
                        "%s: vertex %zu needs the numbers \"x\" and \"y\", within %g", what, i + 1,
                        RVG_MAX_COORDINATE);
    }
    *ring = (rvg_ring){points, count};
    return true;
}

/* Takes over value. */
static bool add_zone(const vda_zone *zone, const char *rule, json_t *value) {
    import_job *job = zone->job;
    rvg_ring ring = {0};
    json_t *rings = json_array(), *points = job_add_array(job, rings);
    bool added = points && job_allocated(job, value) &&
                 vda_read_vertices(job, PART_ZONES, zone->label,
                                   json_object_get(zone->json, "vertices"), &ring) &&
                 job_add_points(job, points, ring) &&
                 job_add_zone(job, rings, zone->id, rule, value);
    free((void *)ring.points);
    json_decref(rings);
    json_decref(value);
    return added;
}

static bool read_number(const vda_zone *zone, const char *key, double low, double high,
                        double *number) {
    const json_t *value = json_object_get(zone->json, key);
    *number = json_number_value(value);
    return (json_is_number(value) && *number >= low && *number <= high) ||
           job_fail(zone->job, IMPORT_BAD_MAP, PART_ZONES,
                    "%s needs \"%s\", a number from %g to %g", zone->label, key, low, high);
}

static bool warn(const vda_zone *zone, const char *what) {
    return job_warn(zone->job, "zones: %s %s", zone->label, what);
}

static bool add_blocked(const vda_zone *zone) {
    return add_zone(zone, "blocked", json_true());
}

static bool add_speed_limit(const vda_zone *zone) {
    double speed;
    if (!read_number(zone, "maximumSpeed", 0, RVG_MAX_COORDINATE, &speed)) return false;
    if (speed > 0) return add_zone(zone, "speed", json_real(speed));
    return warn(zone, "has a maximumSpeed of 0, so it is blocked") && add_blocked(zone);
}

static bool add_priority(const vda_zone *zone) {
    double factor;
    return read_number(zone, "priorityFactor", 0, 1, &factor) &&
           add_zone(zone, "cost_factor", json_real(1 - (1 - PRIORITY_COST) * factor));
}

static bool add_penalty(const vda_zone *zone) {
    double factor;
    return read_number(zone, "penaltyFactor", 0, 1, &factor) &&
           add_zone(zone, "cost_factor", json_real(1 / fmax(1 - factor, 1 / PENALTY_COST)));
}

static bool add_directed(const vda_zone *zone) {
    /* The schema at tag 3.0.0 has the second name, and the standard's text the first. */
    const json_t *member = json_object_get(zone->json, "directedLimitation");
    const char *limitation =
        json_string_value(member ? member : json_object_get(zone->json, "limitation"));
    double direction;
    if (!read_number(zone, "direction", -2 * M_PI, 2 * M_PI, &direction)) return false;
    bool is_strict = limitation && strcasecmp(limitation, "STRICT") == 0;
    return warn(zone, is_strict
                          ? "became a one-way zone, which a robot may still cross or leave sideways"
                          : "became a one-way zone, which a robot never drives against, though its "
                            "limitation would allow that") &&
           add_zone(zone, "direction", json_real(direction));
}

static bool read_zone(import_job *job, const json_t *json, size_t index) {
    static const struct {
        const char *type;
        bool (*add)(const vda_zone *zone);
    } kinds[] = {{"BLOCKED", add_blocked},
                 {"SPEED_LIMIT", add_speed_limit},
                 {"PRIORITY", add_priority},
                 {"PENALTY", add_penalty},
                 {"DIRECTED", add_directed},
                 {"BIDIRECTED", NULL},
                 {"LINE_GUIDED", NULL},
                 {"RELEASE", NULL},
                 {"COORDINATED_REPLANNING", NULL},
                 {"ACTION", NULL}};
    vda_zone zone = {
        .job = job, .json = json, .id = json_string_value(json_object_get(json, "zoneId"))};
    if (zone.id && !*zone.id) zone.id = NULL;
    if (zone.id)
        snprintf(zone.label, sizeof zone.label, "zone \"%.60s\"", zone.id);
    else
        snprintf(zone.label, sizeof zone.label, "zone %zu", index + 1);
    const char *type = json_string_value(json_object_get(json, "zoneType"));
    for (size_t i = 0; type && i < sizeof kinds / sizeof *kinds; i++)
        if (strcasecmp(type, kinds[i].type) == 0)
            return kinds[i].add
                       ? kinds[i].add(&zone)
                       : job_warn(job, "zones: %s is left out, since no rule here matches %s",
                                  zone.label, kinds[i].type);
    /* It may be a misspelt BLOCKED, so it is not just left out. */
    return job_fail(
        job, IMPORT_BAD_MAP, PART_ZONES,
        "%s: \"%.40s\" is not a \"zoneType\" of VDA 5050, such as BLOCKED or SPEED_LIMIT",
        zone.label, type ? type : "");
}

/* So that a newer version of a zone set can be imported onto the environment that has the older. */
static bool drop_replaced(import_job *job, const json_t *zones) {
    json_t *existing = json_object_get(job->result->environment, "zones"), *ids = json_object();
    bool dropped = job_allocated(job, ids);
    for (size_t i = 0; dropped && i < json_array_size(zones); i++) {
        const char *id = json_string_value(json_object_get(json_array_get(zones, i), "zoneId"));
        if (id) dropped = job_set(job, ids, id, json_true());
    }
    for (size_t i = json_array_size(existing); dropped && i-- > 0;) {
        const char *name = json_string_value(json_object_get(json_array_get(existing, i), "name"));
        if (name && json_object_get(ids, name)) json_array_remove(existing, i);
    }
    json_decref(ids);
    return dropped;
}

/* A whole message, its zoneSet, or that one's zones. */
static bool read_zones(import_job *job, const json_t *json) {
    if (json_object_get(json, "zoneSet")) json = json_object_get(json, "zoneSet");
    const json_t *zones = json_is_array(json) ? json : json_object_get(json, "zones");
    if (!json_is_array(zones))
        return job_fail(
            job, IMPORT_BAD_MAP, PART_ZONES,
            "this is not a VDA 5050 zone set, which has \"zoneSet\" and in it \"zones\"");
    if (!drop_replaced(job, zones)) return false;
    for (size_t i = 0; i < json_array_size(zones); i++)
        if (!job_continues(job) || !read_zone(job, json_array_get(zones, i), i)) return false;
    return json_array_size(zones) || job_warn(job, "zones: the zone set is empty");
}

bool zone_set_import(import_job *job) {
    if (!job->given[PART_ZONES]) return true;
    char *text = job_decode(job, PART_ZONES, job->given[PART_ZONES]);
    if (!text) return false;
    format_remove_fence(text);
    document json = {0};
    bool imported = job_parse_json(job, PART_ZONES, text, &json) && read_zones(job, json.root);
    document_free(&json);
    free(text);
    return imported;
}
