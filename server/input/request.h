/* What a client asks of the planner, checked as far as it can be without its environment. */
#ifndef RVGD_REQUEST_H
#define RVGD_REQUEST_H

#include "server/base/geometry.h"
#include "server/input/options.h"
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

    stop_list starts, via, goals; /* a plan has one start and one goal */
    vda5050_options *order;       /* or NULL */

    rvg_pose *path; /* to validate */
    size_t path_count;

    double theta;        /* of the layer */
    rvg_point low, high; /* of the window on it */
} request;

/* Each fills in a zeroed *asked, which the caller frees even after a failure. */
bool request_parse(request_kind kind, const void *bytes, size_t size, const limits *allowed,
                   request *asked, problem *why);
bool request_read(request_kind kind, json_t *root, const limits *allowed, request *asked,
                  problem *why);
void request_free(request *asked);

/* Finds timeout_ms without parsing, for a request stuck in a queue. 0 if it is not plain. */
double request_peek_timeout(const char *bytes, size_t size);

#endif
