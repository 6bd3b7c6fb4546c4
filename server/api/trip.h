/* Turns a request into the core's trip. scene_read comes first. */
#ifndef RVGD_API_TRIP_H
#define RVGD_API_TRIP_H

#include "server/api/call.h"

/* All but the stops. */
rvg_trip trip_describe(api_call *call);

/* The stop at index in the request's list for role, with a place's name looked up. NULL if the
 * environment has no such place. */
const place *trip_find_place(const api_call *call, rvg_stop_role role, size_t index);

/* The option that says how far a stop in this role may move. */
double trip_tolerance(const api_call *call, rvg_stop_role role);

/* That stop for the core. Gives the code of what is wrong with it, or PROBLEM_NONE. */
problem_code trip_make_stop(api_call *call, rvg_stop_role role, size_t index, rvg_stop *stop);

/* The core's zone number as the client knows the zone: by its name, or as zones[2]. */
typedef struct {
    char text[128];
} zone_name;

zone_name trip_zone_name(const api_call *call, size_t number);

#endif
