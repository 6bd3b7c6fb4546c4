/* How a robot may move, and what its motion costs. Include rvg.h, not this file. */
#ifndef RVG_RULES_H
#define RVG_RULES_H

#include "geometry.h"

/* Zeroed, it is holonomic. */
typedef struct {
    rvg_drive_type type;
    bool forward_only;
    double turning_radius; /* the least, of a steered robot's origin; otherwise 0 */
} rvg_drive;

/* Per second. Zeroed, there are none, and a path has no times. */
typedef struct {
    double speed, turn_rate;
    double reverse_speed; /* 0: as speed */
    double acceleration;  /* of the origin, in any direction; 0: unbounded */
} rvg_limits;

typedef struct {
    rvg_polygon area;

    /* These hold while the footprint overlaps the area. */
    double speed; /* 0: no limit. The lowest wins */
    bool blocked;
    bool in_map; /* a blocked area is one of the map's obstacles too, which plans faster */

    /* These hold while the origin is inside it. */
    bool one_way; /* the motion has no part against the angle `direction` */
    double direction;
    double cost_factor; /* 0: none. The highest wins */
} rvg_zone;

/* The zones that apply to one robot. */
typedef struct rvg_zones rvg_zones;

/* Those of base, which may be NULL and is retained, and then the given ones; zones are numbered in
 * that order. fault->obstacle is an index into `zones`. The caller releases *made. */
rvg_status rvg_zones_create(rvg_zones *base, const rvg_zone *zones, size_t count, rvg_zones **made,
                            rvg_fault *fault);
rvg_zones *rvg_zones_retain(rvg_zones *zones);
void rvg_zones_release(rvg_zones *zones);

typedef struct {
    rvg_drive drive;
    rvg_limits limits;
    const rvg_zones *zones; /* or NULL */
} rvg_rules;

/* A path costs alpha * (forward + reverse_factor * backward + cusp_length * cusps) + beta *
 * rotation, each piece of length times its zone's cost_factor. */
typedef struct {
    double alpha, beta;    /* not both 0 */
    double reverse_factor; /* at least 1 */
    double cusp_length;
    double preferred_clearance; /* kept where there is room, though no part of the cost; 0: none */
    bool minimize_time;         /* the cost is the duration instead; needs limits */
} rvg_costs;

/* Length alone; backward it counts twice, and a cusp counts as the robot's radius. */
rvg_costs rvg_default_costs(const rvg_robot *robot);

#endif
