/* GEOS geometries, written into the environment. */
#ifndef RVGD_IMPORT_SHAPES_H
#define RVGD_IMPORT_SHAPES_H

#include "server/import/vector/features.h"

typedef struct {
    const char *name; /* may be NULL */
    double line_width;
    const feature *source; /* whose curves and width to cover; NULL for plain polygons */
    size_t lines, points;  /* counts the elements that became thin walls, or were left out */
} shape_writer;

/* Adds a closed ring's points to an array, without the repeated last one. */
bool shapes_write_ring(feature_list *list, const GEOSGeometry *ring, json_t *points);

/* Adds an obstacle for each polygon in geometry, and for each segment of a line. */
bool shapes_write_obstacles(feature_list *list, const GEOSGeometry *geometry, shape_writer *writer);

#endif
