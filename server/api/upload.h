/* The environment that a PUT brings: as JSON, or as a form with a map to import. */
#ifndef RVGD_UPLOAD_H
#define RVGD_UPLOAD_H

#include "server/api/call.h"

/* Sets call->env, and writes the items of the answer's warnings. False after setting call->why. */
bool upload_read(api_call *call, buffer *warnings);

#endif
