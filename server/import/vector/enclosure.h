/* What an invalid polygon blocks. GEOS's own repair may free some of that: it subtracts a "hole"
 * that surrounds the outer ring, and drops the parts that have no area. */
#ifndef RVGD_IMPORT_ENCLOSURE_H
#define RVGD_IMPORT_ENCLOSURE_H

#include "server/import/vector/geometry.h"

/* Adds to parts, as valid geometries, all that any of the polygon's rings goes round, except the
 * inside of its true holes; and as lines, the stretches of ring that bound none of that. */
bool enclosure_add(feature_list *list, const GEOSGeometry *polygon, geometry_list *parts);

#endif
