/* The JSON of a plan. */
#ifndef RVGD_PLAN_ANSWER_H
#define RVGD_PLAN_ANSWER_H

#include "server/api/call.h"

/* Refuses the call after all if its time runs out, or if its order is too large. */
call_outcome plan_answer(api_call *call, const rvg_trip *trip, const rvg_trajectory *trajectory,
                         const rvg_report *report);

#endif
