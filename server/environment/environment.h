/* A floor plan with its robots. Immutable and counted, so any thread may hold one. */
#ifndef RVGD_ENVIRONMENT_H
#define RVGD_ENVIRONMENT_H

#include <stdatomic.h>

#include "server/base/digest.h"
#include "server/base/geometry.h"
#include "server/input/options.h"
#include "server/text/text.h"

enum { NAME_SIZE = 65 }; /* with its NUL */
#define NAME_RULE "1 to 64 letters, digits, '.', '_' or '-', the first a letter or a digit"

typedef struct {
    const char *name;
    rvg_ring footprint;
    plan_options defaults;
    int *prebuild;
    size_t prebuild_count;
    rvg_robot *model; /* at the default clearance */
    digest shape;     /* of the map and the footprint: all that a graph takes from the file */
} environment_robot;

typedef struct {
    atomic_size_t references;
    arena memory;
    text_buffer text;
    digest_name revision;
    floor_plan floor; /* its places are sorted by name */
    rvg_map *map;
    environment_robot *robots;
    size_t robot_count;
} environment;

/* Whether an environment or a robot may be called so. */
bool name_is_valid(const char *name);

/* The caller releases the result. NULL after setting *why. */
environment *environment_parse(const void *bytes, size_t size, const limits *allowed, problem *why);
environment *environment_retain(environment *env);
void environment_release(environment *env); /* accepts NULL */

/* NULL if there is none. */
const place *environment_place(const environment *env, const char *name);

#endif
