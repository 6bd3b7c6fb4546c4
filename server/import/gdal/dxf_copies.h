/* How often a DXF places each of its blocks, through all arrays and nested blocks. */
#ifndef RVGD_IMPORT_DXF_COPIES_H
#define RVGD_IMPORT_DXF_COPIES_H

#include "server/import/gdal/dxf_groups.h"
#include "server/import/job.h"

/* Fills an empty object from a whole drawing. For each block it then has an object, which says how
 * many copies of it each other block holds. The drawing itself has the empty name. */
bool dxf_find_inserts(import_job *job, cursor in, json_t *inserts);

/* For a BLOCK record. At least 1. Keeps what it works out in inserts. */
bool dxf_count_copies(import_job *job, json_t *inserts, run block, double *copies);

#endif
