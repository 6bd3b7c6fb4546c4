/* GeoJSON and WKT maps. */
#ifndef RVGD_IMPORT_VECTOR_H
#define RVGD_IMPORT_VECTOR_H

#include "server/import/job.h"

bool vector_import_geojson(import_job *job, json_t *json);
bool vector_import_wkt(import_job *job, const char *text);

#endif
