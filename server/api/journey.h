/* What a plan and a matrix share: free poses for the stops, the legs through `via`, and the ladder
 * of resolutions. */
#ifndef RVGD_JOURNEY_H
#define RVGD_JOURNEY_H

#include "server/api/call.h"

typedef enum { STOP_START, STOP_VIA, STOP_GOAL } stop_role;

typedef struct {
    rvg_goal at;
    double moved; /* from the pose that was asked for */
} free_stop;

/* Looks up a place, and moves a pose within its role's tolerance. index is the stop's in its array,
 * or -1 for a plan's start or goal. False after setting call->why. */
bool journey_settle(api_call *call, stop_role role, const place *stop, ptrdiff_t index,
                    free_stop *settled);

/* The settled stops of `via`, in the call's memory. NULL after setting call->why. */
free_stop *journey_settle_via(api_call *call);

rvg_query journey_query(api_call *call, rvg_pose start);

/* Adds to *path the legs from query->start through the stops, on the call's graph, and their time
 * to *timing. Leaves query->start at the last stop. */
rvg_status journey_plan_legs(const api_call *call, rvg_workspace *workspace, rvg_query *query,
                             const free_stop *stops, size_t count, rvg_path *path,
                             rvg_timing *timing);

/* Whether a plan's status is an answer about one graph, rather than a reason to give up. Logs a
 * path that failed the motion check. */
bool journey_is_verdict(const api_call *call, rvg_status status);

/* As call_fail, where RVG_OVER_BUDGET means a path with too many poses. */
call_outcome journey_fail(api_call *call, rvg_status status);

/* Whether a finer graph is worth asking, after this verdict. */
bool journey_wants_finer(const plan_options *options, rvg_status verdict);

/* 0 after the last. */
int journey_next_resolution(const plan_options *options, int resolution);

double journey_cost(const plan_options *options, rvg_travel travel);
bool journey_is_cheaper(const plan_options *options, rvg_travel a, rvg_travel b);

#endif
