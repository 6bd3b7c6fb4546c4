/* Answers that are SVG. */
#ifndef RVGD_PICTURE_H
#define RVGD_PICTURE_H

#include "server/api/call.h"

/* Whether the Accept header ranks SVG above JSON. */
bool picture_is_wanted(const api_call *call);

/* Draws the call's environment, and its robot along the trajectory unless that is NULL. */
call_outcome picture_answer(api_call *call, const rvg_trajectory *trajectory);

#endif
