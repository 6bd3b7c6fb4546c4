/* Making GEOS geometries, and walking through them. */
#ifndef RVGD_IMPORT_GEOMETRY_H
#define RVGD_IMPORT_GEOMETRY_H

#include "server/import/vector/features.h"

/* Owns its members. Starts zeroed. */
typedef struct {
    GEOSGeometry **members;
    size_t count, capacity;
} geometry_list;

/* A ring is closed, and one that is too short repeats its first point: repair turns it into what
 * it is, a line or a point. */
GEOSGeometry *geometry_make_line(feature_list *list, rvg_ring points, bool is_ring);

/* Takes over member, which is NULL if it could not be made. */
bool geometries_add(feature_list *list, geometry_list *all, GEOSGeometry *member);
void geometries_free(feature_list *list, geometry_list *all);

/* These take the members out of the list, which still needs freeing. The type is that of a
 * collection, or GEOS_POLYGON for rings. */
GEOSGeometry *geometries_collect(feature_list *list, geometry_list *all, int type);
GEOSGeometry *geometries_union(feature_list *list, geometry_list *all);

/* Calls visit for each element of geometry (a point, line or polygon), until it returns false. */
typedef bool element_visitor(feature_list *list, const GEOSGeometry *element, void *context);
bool geometry_visit(feature_list *list, const GEOSGeometry *geometry, element_visitor *visit,
                    void *context);

/* False for a point, a line, and a polygon whose area is only rounding error. */
bool element_has_area(const feature_list *list, const GEOSGeometry *element);

/* A polygon's outer ring and then its holes; any other element is its own one line. */
int element_line_count(const feature_list *list, const GEOSGeometry *element);
const GEOSGeometry *element_line(const feature_list *list, const GEOSGeometry *element, int index);
size_t line_size(const feature_list *list, const GEOSGeometry *line);
rvg_point line_point(const feature_list *list, const GEOSGeometry *line, size_t index);

/* The polygon that a line of at least four points goes round. Its last is taken as its first. */
GEOSGeometry *line_to_polygon(feature_list *list, const GEOSGeometry *line);

#endif
