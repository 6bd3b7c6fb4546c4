/* A floor plan with its robots. Immutable and counted, so any thread may hold one. */
#ifndef RVGD_ENVIRONMENT_H
#define RVGD_ENVIRONMENT_H

#include <stdatomic.h>

#include "server/base/digest.h"
#include "server/base/geometry.h"
#include "server/input/options.h"
#include "server/input/zones.h"
#include "server/text/text.h"

enum { NAME_SIZE = 65 }; /* with its NUL */
#define NAME_RULE "1 to 64 letters, digits, '.', '_' or '-', the first a letter or a digit"

typedef struct {
    const char *name;
    rvg_ring footprint;
    rvg_drive drive;
    rvg_limits limits;
    plan_options defaults;
    int *prebuild;
    size_t prebuild_count;
    rvg_robot *model; /* at the default clearance */

    /* Robots that the same zones name share these. */
    rvg_map *map;       /* the obstacles, and the zones that are blocked to it */
    rvg_zones *zones;   /* or NULL: the environment's common zones, and then its own */
    zone_selection own; /* the zones that name it */
    digest walls;       /* of the map */

    digest shape; /* of the map and the footprint: all that a graph takes from the file */
} environment_robot;

typedef struct {
    atomic_size_t references;
    arena memory;
    text_buffer text;
    digest_name revision;
    floor_plan floor; /* its places are sorted by name */
    warning_list warnings;
    rvg_map *map;              /* the obstacles, and the zones that are blocked to every robot */
    digest walls;              /* of that map */
    zone_selection common;     /* the zones that name no robot */
    environment_robot *robots; /* in the order of the text */
    const environment_robot **robots_by_name;
    size_t robot_count;
} environment;

/* Whether an environment or a robot may be called so. */
bool name_is_valid(const char *name);

/* The caller releases the result. NULL after setting *why. */
environment *environment_parse(const void *bytes, size_t size, const limits *allowed, problem *why);

/* The same, for the next revision of previous, which may be NULL. A map whose shapes are unchanged
 * is shared and not made again. A cancelled call gives PROBLEM_TIMEOUT. */
environment *environment_parse_next(const environment *previous, const void *bytes, size_t size,
                                    const limits *allowed, rvg_cancel cancel, problem *why);

environment *environment_retain(environment *env);
void environment_release(environment *env); /* accepts NULL */

/* Each is NULL if there is none. */
const environment_robot *environment_find_robot(const environment *env, const char *name);
const place *environment_place(const environment *env, const char *name);

/* Refuses a zone that names a robot which env lacks. `at` is the list's field. */
bool environment_check_zones(const environment *env, const field *at, const zone_list *zones);

#endif
