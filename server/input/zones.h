/* Reads zones, and picks those that apply to a robot. */
#ifndef RVGD_INPUT_ZONES_H
#define RVGD_INPUT_ZONES_H

#include "server/base/geometry.h"
#include "server/input/field.h"

enum { MOST_ROBOTS = 1024 }; /* in an environment, and so in a zone's list */

/* A missing field is an empty list. Whether the robots exist is not checked. */
bool read_zones(const field *at, zone_list *zones);

/* Some of a list's zones, as their indices in it. */
typedef struct {
    size_t *indices;
    size_t count;
} zone_selection;

bool zone_names_robot(const site_zone *zone, const char *robot);

static inline bool zone_applies(const site_zone *zone, const char *robot) {
    return zone->robot_count == 0 || zone_names_robot(zone, robot);
}

/* As rvg_zones_create for the selected zones, where `at` is the list's field. With none selected,
 * *made is base again. in_map says whether the map holds the blocked ones. */
bool zones_compile(const field *at, const zone_list *zones, zone_selection selected, bool in_map,
                   rvg_zones *base, rvg_zones **made);

#endif
