/* Entity tags, and the requests that depend on them (RFC 9110, section 13). */
#ifndef RVGD_CONDITIONS_H
#define RVGD_CONDITIONS_H

#include "server/api/call.h"
#include "server/environment/change.h"

/* False after setting call->why. */
bool conditions_read(api_call *call, change_terms *terms);

/* Sets ETag to the revision of call->env. */
void conditions_add_tag(api_call *call);

/* Answers a GET with this part of call->env's text, or with 304 or 412 as its conditions say. */
call_outcome conditions_answer(api_call *call, json_span text);

#endif
