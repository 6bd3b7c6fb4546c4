/* The drawings that GDAL reads: DXF, GeoPackage and zipped shapefiles. */
#ifndef RVGD_IMPORT_GDAL_H
#define RVGD_IMPORT_GDAL_H

#include "server/import/vector/features.h"

/* Reads the map part, in the list's format. */
bool features_read_with_gdal(feature_list *list);

#endif
