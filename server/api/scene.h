/* Looks up what a call names: its environment, its robot, and that robot's graph. */
#ifndef RVGD_SCENE_H
#define RVGD_SCENE_H

#include "server/api/call.h"

/* Each is false after setting call->why. */

bool scene_find_environment(api_call *call);

/* Of call->asked: finds the environment and the robot, completes the options, and sets the scene,
 * the zones and the deadline. */
bool scene_prepare(api_call *call);

/* Parses the body, and then the same. */
bool scene_read(api_call *call, request_kind kind);

/* The request's stops in one role, for the core and in the call's memory. NULL after setting
 * call->why. */
rvg_stop *scene_stops(api_call *call, rvg_stop_role role);

graph_spec scene_graph_spec(const api_call *call, int resolution);

/* True with call->ticket.graph set. Otherwise return *outcome from the step: the call is refused,
 * or waits and then runs its step again. */
bool scene_await_graph(api_call *call, int resolution, call_outcome *outcome);

#endif
