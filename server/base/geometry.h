/* The shapes of an environment or a request, as the user gave them. */
#ifndef RVGD_GEOMETRY_H
#define RVGD_GEOMETRY_H

#include "core/rvg.h"

typedef struct {
    rvg_polygon *polygons;
    const char **names; /* per polygon: UTF-8, or NULL */
    size_t count;
} obstacle_list;

typedef struct {
    const char *name;
    rvg_pose pose;
    bool has_theta; /* otherwise any heading will do, and pose.theta is 0 */
} place;

typedef struct {
    const char *name;    /* UTF-8, or NULL */
    const char **robots; /* sorted; with none, the zone is for every robot */
    size_t robot_count;
    rvg_zone rules;
} site_zone;

typedef struct {
    site_zone *items;
    size_t count;
} zone_list;

typedef struct {
    const char *unit; /* of length, only to be shown; or NULL */
    rvg_ring boundary;
    obstacle_list obstacles;
    zone_list zones;
    place *places;
    size_t place_count;
} floor_plan;

#endif
