/* Drawings: maps made of lines and polygons, in any format. */
#ifndef RVGD_IMPORT_VECTOR_H
#define RVGD_IMPORT_VECTOR_H

#include "server/import/job.h"

/* GeoJSON is read from json, WKT and CSV from text, and GDAL's formats from the map part. */
bool vector_import(import_job *job, map_format format, const char *text, json_t *json);

#endif
