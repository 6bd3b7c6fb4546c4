#include "server/input/zones.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "server/input/shapes.h"

/* Beyond this ratio, a search's sums lose the lengths of the cheaper floor to rounding. */
#define LARGEST_COST_FACTOR 1e6

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool read_robot_names(const field *at, site_zone *zone) {
    zone->robots = read_array(at, MOST_ROBOTS, NULL, sizeof *zone->robots, &zone->robot_count);
    if (!zone->robots) return false;
    for (size_t i = 0; i < zone->robot_count; i++) {
        field name = field_item(at, i);
        if (!read_text(&name, &zone->robots[i])) return false;
    }
    qsort(zone->robots, zone->robot_count, sizeof *zone->robots, compare_names);
    return zone->robot_count > 0 ||
           field_refuse(at, "is empty; leave it out for a zone that applies to every robot");
}

static bool read_rules(const field *at, rvg_zone *rules) {
    field blocked = field_member(at, "blocked"), speed = field_member(at, "speed");
    field factor = field_member(at, "cost_factor"), direction = field_member(at, "direction");
    if (!blocked.value && !speed.value && !factor.value && !direction.value)
        return field_refuse(at, "needs a rule: blocked, speed, cost_factor or direction");
    rules->one_way = direction.value != NULL;
    return (!blocked.value || read_bool(&blocked, &rules->blocked)) &&
           (!speed.value || read_magnitude(&speed, RVG_MAX_COORDINATE, &rules->speed)) &&
           (!factor.value || read_magnitude(&factor, LARGEST_COST_FACTOR, &rules->cost_factor)) &&
           (!direction.value || read_angle(&direction, &rules->direction));
}

static bool read_zone(const field *at, site_zone *zone) {
    static const char *const known[] = {"name",  "polygon",     "holes",     "robots", "blocked",
                                        "speed", "cost_factor", "direction", NULL};
    field name = field_member(at, "name"), robots = field_member(at, "robots");
    return read_object(at, known, NULL) && read_polygon(at, &zone->rules.area) &&
           read_rules(at, &zone->rules) && (!name.value || read_text(&name, &zone->name)) &&
           (!robots.value || read_robot_names(&robots, zone));
}

bool read_zones(const field *at, zone_list *zones) {
    if (!at->value) return true;
    zones->items = read_array(at, SIZE_MAX, NULL, sizeof *zones->items, &zones->count);
    for (size_t i = 0; zones->items && i < zones->count; i++) {
        field zone = field_item(at, i);
        if (!read_zone(&zone, &zones->items[i])) return false;
    }
    return zones->items != NULL;
}

bool zone_names_robot(const site_zone *zone, const char *robot) {
    return zone->robot_count > 0 &&
           bsearch(&robot, zone->robots, zone->robot_count, sizeof *zone->robots, compare_names);
}

bool zones_compile(const field *at, const zone_list *zones, zone_selection selected, bool in_map,
                   rvg_zones *base, rvg_zones **made) {
    if (selected.count == 0) {
        *made = base ? rvg_zones_retain(base) : NULL;
        return true;
    }
    rvg_zone *rules = malloc(selected.count * sizeof *rules);
    if (!rules) return refuse_no_memory(at->source->why);
    for (size_t i = 0; i < selected.count; i++) {
        rules[i] = zones->items[selected.indices[i]].rules;
        rules[i].in_map = in_map && rules[i].blocked;
    }
    rvg_fault fault = {.obstacle = -1};
    rvg_status status = rvg_zones_create(base, rules, selected.count, made, &fault);
    free(rules);
    if (status == RVG_OK) return true;
    *made = NULL;
    if (fault.obstacle < 0) return accept_geometry(status, &fault, at, NULL);
    field zone = field_item(at, selected.indices[fault.obstacle]);
    field polygon = field_member(&zone, "polygon");
    return accept_geometry(status, &fault, &polygon, NULL);
}
