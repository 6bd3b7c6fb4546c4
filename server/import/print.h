/* An imported environment as the text of its file. */
#ifndef RVGD_IMPORT_PRINT_H
#define RVGD_IMPORT_PRINT_H

#include <jansson.h>

#include "server/base/buffer.h"

/* A line for each member, obstacle and zone, so that people can edit it and compare versions.
 * Numbers are short, and read back exactly. */
void import_print(buffer *out, json_t *environment);

/* Any value on one line, as the calls of writer.h write theirs. */
void import_write_value(buffer *out, const char *key, json_t *value);

#endif
