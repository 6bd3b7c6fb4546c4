/* An imported environment as the text of its file. */
#ifndef RVGD_IMPORT_PRINT_H
#define RVGD_IMPORT_PRINT_H

#include <jansson.h>

#include "server/base/buffer.h"

/* A line for each member and each obstacle, so that people can edit it and compare versions.
 * Numbers are short, and read back exactly. */
void import_print(buffer *out, json_t *environment);

#endif
