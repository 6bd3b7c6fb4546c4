/* Flat YAML, read with libyaml. */
#ifndef RVGD_IMPORT_YAML_H
#define RVGD_IMPORT_YAML_H

#include "server/import/job.h"

/* The first document's top-level mapping as an object, which the caller releases. Keys are in lower
 * case. A scalar becomes a string, a sequence an array, and anything deeper null. */
json_t *yaml_read_keys(import_job *job, part_id part, const char *text);

#endif
