/* The environment that a PUT brings: as JSON, or as a form with a map to import. */
#ifndef RVGD_UPLOAD_H
#define RVGD_UPLOAD_H

#include "server/api/call.h"

/* How long an import and its write may take. */
enum { IMPORT_TIMEOUT_MS = 120000 };

/* Sets call->env, and writes the items of the answer's warnings. False after setting call->why. */
bool upload_read(api_call *call, buffer *warnings);

/* Writes the items of an answer's warnings about call->env. */
void upload_warn(const api_call *call, buffer *warnings);

/* POST /import: converts a form as a PUT would, stores nothing, and shows the map's features. */
call_step handle_import_preview;

#endif
