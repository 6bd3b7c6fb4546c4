/* Says why a trip failed, in the request's own terms. */
#ifndef RVGD_API_FAILURE_H
#define RVGD_API_FAILURE_H

#include "server/api/call.h"

/* The code for a stop that has no free pose: RVG_IN_COLLISION or RVG_OUTSIDE_BOUNDARY. */
problem_code failure_stop_code(rvg_stop_role role, rvg_status status);

/* Refuses the call for a stop that trip_make_stop did not take. */
call_outcome failure_of_place(api_call *call, rvg_stop_role role, size_t index);

/* Refuses the call for any status of a planner or a matrix but RVG_OK. */
call_outcome failure_of_trip(api_call *call, rvg_status status, const rvg_report *report);

/* Logs that a planned path failed the motion check, if the report says so. */
void failure_log_check(const api_call *call, const rvg_report *report);

#endif
