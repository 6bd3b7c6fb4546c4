/* A part that is JSON. */
#ifndef RVGD_IMPORT_JSON_H
#define RVGD_IMPORT_JSON_H

#include "server/import/job.h"
#include "server/input/document.h"

/* The caller frees *json, even on failure. */
bool job_parse_json(import_job *job, part_id id, const char *text, document *json);

#endif
