/* The boundary of a GeoJSON or WKT map. */
#ifndef RVGD_IMPORT_BOUNDARY_H
#define RVGD_IMPORT_BOUNDARY_H

#include "server/import/vector/features.h"

/* Turns the closed lines of a boundary feature into polygons, since CAD exports outlines so. */
bool boundary_close_lines(feature_list *list, feature *item);

/* Writes the union of the boundary features, or else a box round the obstacles.
 * The features are valid; work is that of repair_is_affordable. */
bool boundary_write(feature_list *list, size_t *work);

#endif
