/* A request's parts, and the values of its options. */
#ifndef RVGD_IMPORT_OPTIONS_H
#define RVGD_IMPORT_OPTIONS_H

#include "server/import/job.h"

/* Fills job->given and job->values. An empty option, or a switch that is off, counts as absent. */
bool import_options_read(import_job *job);
void import_options_free(import_job *job);

/* Warns of each option that none of these formats uses. */
bool import_options_warn_unused(import_job *job, unsigned formats);

/* These leave the number as it is when the option is absent. */
bool option_positive(import_job *job, part_id id, double *number);
bool option_length(import_job *job, part_id id, bool may_be_zero, double *length);

/* Reads "[[x, y], ...]", with at least three points. The caller frees ring->points. */
bool option_ring(import_job *job, part_id id, const char *text, rvg_ring *ring);

#endif
