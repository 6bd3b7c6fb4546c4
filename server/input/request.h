/* What a client asks of the planner, checked as far as it can be without its environment. */
#ifndef RVGD_REQUEST_H
#define RVGD_REQUEST_H

#include "server/base/geometry.h"
#include "server/input/options.h"
#include "server/input/zones.h"
#include "server/vda5050/order.h"

typedef enum {
    REQUEST_PLAN,
    REQUEST_MATRIX,
    REQUEST_VALIDATE,
    REQUEST_GRAPH,
    REQUEST_LAYER,
} request_kind;

/* Poses to start at, pass or reach. One that has a name stands for the place of that name. */
typedef struct {
    place *items;
    size_t count;
} stop_list;

typedef struct {
    arena memory;
    warning_list warnings;
    const char *environment; /* NULL where the URL names it */
    const char *robot;       /* NULL: the only one */
    plan_options options;
    obstacle_list obstacles;
    rvg_map *extra; /* of the obstacles, or NULL */
    zone_list zones;

    /* These wait until the robot is known. */
    zone_selection own_zones; /* those of the request that apply to it */
    rvg_zones *all_zones;     /* the robot's in its environment, and then those; or NULL */

    stop_list starts, via, goals; /* a plan has one start */
    bool has_goal_list;           /* a plan's goal was an array */
    vda5050_options *order;       /* or NULL */

    rvg_pose *path; /* to validate */
    size_t path_count;
    double tolerance;

    double theta;        /* of the layer */
    rvg_point low, high; /* of the window on it */
} request;

/* Each fills in a zeroed *asked, which the caller frees even after a failure. */
bool request_parse(request_kind kind, const void *bytes, size_t size, const limits *allowed,
                   request *asked, problem *why);
bool request_read(request_kind kind, json_t *root, const limits *allowed, request *asked,
                  problem *why);
void request_free(request *asked);

static inline const stop_list *request_stops(const request *asked, rvg_stop_role role) {
    if (role == RVG_START) return &asked->starts;
    return role == RVG_VIA ? &asked->via : &asked->goals;
}

#endif
