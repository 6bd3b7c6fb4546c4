/* A VDA 5050 zone set, as zones. */
#ifndef RVGD_IMPORT_ZONE_SET_H
#define RVGD_IMPORT_ZONE_SET_H

#include "server/import/job.h"

/* Adds the zones of the zones part, if it is given. Each replaces the environment's zone of the
 * same name. Warns of each that is not kept in full. */
bool zone_set_import(import_job *job);

/* VDA 5050's [{"x", "y"}, ...] as a ring whose points the caller frees. what names it in errors. */
bool vda_read_vertices(import_job *job, part_id part, const char *what, const json_t *vertices,
                       rvg_ring *ring);

#endif
