/* The boundary of a drawing. */
#ifndef RVGD_IMPORT_BOUNDARY_H
#define RVGD_IMPORT_BOUNDARY_H

#include "server/import/vector/features.h"

/* Makes polygons of the boundary features' closed lines, since CAD exports outlines so. A feature
 * with none becomes a wall, and what such walls enclose together is floor. */
bool boundary_close_lines(feature_list *list);

/* Writes the union of the boundary features, or else a box round the obstacles. The features are
 * valid. */
bool boundary_write(feature_list *list);

#endif
