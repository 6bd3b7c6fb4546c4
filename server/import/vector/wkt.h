/* Well-known text, with the curves of SQL/MM. GEOS's reader knows neither those nor the spellings
 * of QGIS and PostGIS, such as PolygonZ and POLYGONM. */
#ifndef RVGD_IMPORT_WKT_H
#define RVGD_IMPORT_WKT_H

#include "server/import/vector/features.h"

/* Whether a geometry, or PostGIS's SRID before one, starts here after any spaces. */
bool wkt_starts(const char *text);

/* Adds text, which must be one geometry, as feature list->number. Borrows properties. */
bool wkt_add_feature(feature_list *list, const char *text, json_t *properties);

#endif
