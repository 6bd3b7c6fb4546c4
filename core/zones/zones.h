/* A robot's zones, and the tree of boxes that finds those near a place. */
#ifndef CORE_ZONES_ZONES_H
#define CORE_ZONES_ZONES_H

#include "core/geometry/map.h"

/* The rules that a zone may have. A set of them is their bitwise or. */
enum {
    RULE_BLOCKED = 1,
    RULE_SPEED = 2,
    RULE_COST = 4,
    RULE_ONE_WAY = 8,
    RULE_UNMAPPED = 16 /* blocked, but not yet among the scene's obstacles */
};

typedef struct {
    rvg_map *area; /* of this one polygon, whose walls are the zone's edges */
    size_t number; /* as rvg_zones_create counts them */
    unsigned rules;
    double speed, cost_factor;
    vec direction;    /* of unit length */
    double thickness; /* twice its area over its perimeter: the width of a long strip */
} zone;

/* Here and in all of this folder, zones may be NULL. These are the rules that any of them has. */
unsigned zones_rules(const rvg_zones *zones);

/* The least that a length counts anywhere; at most 1. */
double zones_least_factor(const rvg_zones *zones);

/* Goes once through the zones that have any of the rules, and whose bounds meet a box. */
typedef struct {
    const rvg_zones *zones;
    box window;
    unsigned rules;
    uint32_t next;
} zone_search;

static inline zone_search zones_near(const rvg_zones *zones, box window, unsigned rules) {
    return (zone_search){zones, window, rules, 0};
}
const zone *next_zone(zone_search *near);

/* A point on an edge that two zones share is in just one of them. */
static inline bool zone_holds(const zone *z, vec p) {
    return regions_locate(&z->area->regions, p) == IN_AN_OBSTACLE;
}

static inline const wall_index *zone_edges(const zone *z) {
    return &z->area->index;
}

/* The highest of the zones that hold p and have one; otherwise 1. */
double cost_factor_at(const rvg_zones *zones, vec p);

/* Writes NULL if no zone is RULE_UNMAPPED, and otherwise a map of those and of extra (which may be
 * NULL), to take extra's place in the scene. The caller releases *joined. */
rvg_status zones_as_obstacles(const rvg_zones *zones, const rvg_map *extra, rvg_map **joined);

#endif
