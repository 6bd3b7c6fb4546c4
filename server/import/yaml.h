/* YAML as a JSON tree, read with libyaml. */
#ifndef RVGD_IMPORT_YAML_H
#define RVGD_IMPORT_YAML_H

#include "server/import/job.h"

/* The first document, which must be a mapping, as an object that the caller releases. Keys are in
 * lower case, and every scalar is a string. An alias is a copy, or null if it has no anchor. */
json_t *yaml_read(import_job *job, part_id part, const char *text);

/* A scalar's text; "" for anything else, and for NULL. */
const char *yaml_scalar(const json_t *value);

#endif
