#include "server/import/vector/geometry.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A polygon thinner than this share of its perimeter is a wall seen from above, whose area is only
 * rounding error. */
#define SLIVER_WIDTH 1e-7

GEOSGeometry *geometry_make_line(feature_list *list, rvg_ring points, bool is_ring) {
    const rvg_point *first = points.points;
    size_t count = points.count, least = is_ring ? 4 : 2;
    if (is_ring && count) count += first[count - 1].x != first->x || first[count - 1].y != first->y;
    if (count && count < least) count = least;
    GEOSCoordSequence *sequence = GEOSCoordSeq_create_r(list->geos, count, 2);
    if (!features_check(list, list->number, sequence)) return NULL;
    for (size_t i = 0; i < count; i++) {
        const rvg_point *point = i < points.count ? first + i : first;
        GEOSCoordSeq_setXY_r(list->geos, sequence, i, point->x, point->y);
    }
    GEOSGeometry *line = is_ring ? GEOSGeom_createLinearRing_r(list->geos, sequence)
                                 : GEOSGeom_createLineString_r(list->geos, sequence);
    return features_checked(list, line);
}

bool geometries_add(feature_list *list, geometry_list *all, GEOSGeometry *member) {
    if (!features_checked(list, member)) return false;
    if (all->count == all->capacity) {
        size_t capacity = 2 * all->capacity + 4;
        GEOSGeometry **grown = realloc(all->members, capacity * sizeof(GEOSGeometry *));
        if (!job_allocated(list->job, grown)) {
            GEOSGeom_destroy_r(list->geos, member);
            return false;
        }
        *all = (geometry_list){grown, all->count, capacity};
    }
    all->members[all->count++] = member;
    return true;
}

void geometries_free(feature_list *list, geometry_list *all) {
    while (all->count > 0) GEOSGeom_destroy_r(list->geos, all->members[--all->count]);
    free(all->members);
}

GEOSGeometry *geometries_collect(feature_list *list, geometry_list *all, int type) {
    size_t count = all->count;
    if (count == 0) return features_checked(list, GEOSGeom_createEmptyPolygon_r(list->geos));
    if (type == GEOS_POLYGON && count > 1 && line_size(list, *all->members) == 0) {
        snprintf(list->fault, sizeof list->fault, "a polygon's first ring must have positions");
        return features_checked(list, NULL);
    }
    all->count = 0;
    return features_checked(
        list, type == GEOS_POLYGON
                  ? GEOSGeom_createPolygon_r(list->geos, *all->members, all->members + 1, count - 1)
                  : GEOSGeom_createCollection_r(list->geos, type, all->members, count));
}

GEOSGeometry *geometries_union(feature_list *list, geometry_list *all) {
    GEOSGeometry *collection = geometries_collect(list, all, GEOS_GEOMETRYCOLLECTION);
    GEOSGeometry *joined = collection ? GEOSUnaryUnion_r(list->geos, collection) : NULL;
    GEOSGeom_destroy_r(list->geos, collection);
    return features_checked(list, joined);
}

bool geometry_visit(feature_list *list, const GEOSGeometry *geometry, element_visitor *visit,
                    void *context) {
    if (GEOSGeomTypeId_r(list->geos, geometry) < GEOS_MULTIPOINT)
        return GEOSisEmpty_r(list->geos, geometry) || visit(list, geometry, context);
    for (int i = 0; i < GEOSGetNumGeometries_r(list->geos, geometry); i++)
        if (!geometry_visit(list, GEOSGetGeometryN_r(list->geos, geometry, i), visit, context))
            return false;
    return true;
}

int element_line_count(const feature_list *list, const GEOSGeometry *element) {
    if (GEOSGeomTypeId_r(list->geos, element) != GEOS_POLYGON) return 1;
    return 1 + GEOSGetNumInteriorRings_r(list->geos, element);
}

const GEOSGeometry *element_line(const feature_list *list, const GEOSGeometry *element, int index) {
    if (GEOSGeomTypeId_r(list->geos, element) != GEOS_POLYGON) return element;
    return index ? GEOSGetInteriorRingN_r(list->geos, element, index - 1)
                 : GEOSGetExteriorRing_r(list->geos, element);
}

bool element_has_area(const feature_list *list, const GEOSGeometry *element) {
    double area = 0, perimeter = 0;
    GEOSArea_r(list->geos, element, &area);
    GEOSLength_r(list->geos, element, &perimeter);
    return 2 * area > SLIVER_WIDTH * perimeter * perimeter;
}

size_t line_size(const feature_list *list, const GEOSGeometry *line) {
    return (size_t)GEOSGetNumCoordinates_r(list->geos, line);
}

rvg_point line_point(const feature_list *list, const GEOSGeometry *line, size_t index) {
    rvg_point point = {NAN, NAN};
    GEOSCoordSeq_getXY_r(list->geos, GEOSGeom_getCoordSeq_r(list->geos, line), index, &point.x,
                         &point.y);
    return point;
}

GEOSGeometry *line_to_polygon(feature_list *list, const GEOSGeometry *line) {
    GEOSCoordSequence *points =
        GEOSCoordSeq_clone_r(list->geos, GEOSGeom_getCoordSeq_r(list->geos, line));
    if (!features_check(list, list->number, points)) return NULL;
    rvg_point first = line_point(list, line, 0);
    GEOSCoordSeq_setXY_r(list->geos, points, line_size(list, line) - 1, first.x, first.y);
    GEOSGeometry *ring = GEOSGeom_createLinearRing_r(list->geos, points);
    return features_checked(list,
                            ring ? GEOSGeom_createPolygon_r(list->geos, ring, NULL, 0) : NULL);
}
