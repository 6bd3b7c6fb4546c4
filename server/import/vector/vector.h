/* Drawings: maps made of lines and polygons, in any format. */
#ifndef RVGD_IMPORT_VECTOR_H
#define RVGD_IMPORT_VECTOR_H

#include "server/import/vector/features.h"

/* GeoJSON is read from json, WKT and CSV from text, and GDAL's formats from the map part. */
bool vector_import(import_job *job, map_format format, const char *text, json_t *json);

/* Its second half: writes features that were read as the environment's boundary and obstacles. */
bool vector_convert(feature_list *list);

#endif
