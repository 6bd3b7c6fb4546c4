#include "server/import/vector/features.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Features that are left out count too, since they are held in memory. */
#define MAX_POINTS 4000000
#define MAX_FEATURES 500000
/* Of a table's cells. Each takes about 150 bytes. */
#define MAX_PROPERTIES 1000000

/* A polygon thinner than this share of its perimeter is a wall seen from above, whose area is only
 * rounding error. */
#define SLIVER_WIDTH 1e-7

static void keep_message(const char *message, void *context) {
    feature_list *list = context;
    const char *after_class = strstr(message, "Exception: ");
    snprintf(list->fault, sizeof list->fault, "%s",
             after_class ? strchr(after_class, ' ') + 1 : message);
}

bool features_open(feature_list *list, import_job *job, map_format format) {
    *list = (feature_list){.job = job,
                           .format = format,
                           .geos = GEOS_init_r(),
                           .scale = 1,
                           .property_sets = json_array()};
    if (!job_allocated(job, list->geos && list->property_sets)) return false;
    GEOSContext_setErrorMessageHandler_r(list->geos, keep_message, list);
    return true;
}

void features_close(feature_list *list) {
    for (size_t i = 0; i < list->count; i++)
        GEOSGeom_destroy_r(list->geos, list->features[i].geometry);
    free(list->features);
    json_decref(list->property_sets);
    if (list->geos) GEOS_finish_r(list->geos);
}

bool features_check(feature_list *list, size_t number, bool succeeded) {
    if (succeeded || !job_allocated(list->job, strcmp(list->fault, "std::bad_alloc") != 0))
        return succeeded;
    if (number)
        job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "feature %zu: %s", number, list->fault);
    else
        job_fail(list->job, IMPORT_BAD_MAP, PART_BOUNDARY, "%s", list->fault);
    return false;
}

GEOSGeometry *features_checked(feature_list *list, GEOSGeometry *geometry) {
    return features_check(list, list->number, geometry) ? geometry : NULL;
}

bool feature_replace(feature_list *list, feature *item, GEOSGeometry *geometry) {
    if (!features_check(list, item->number, geometry)) return false;
    GEOSGeom_destroy_r(list->geos, item->geometry);
    item->geometry = geometry;
    return true;
}

GEOSGeometry *features_make_line(feature_list *list, rvg_ring points, bool is_ring) {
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

bool features_visit(feature_list *list, const GEOSGeometry *geometry, element_visitor *visit,
                    void *context) {
    if (GEOSGeomTypeId_r(list->geos, geometry) < GEOS_MULTIPOINT)
        return GEOSisEmpty_r(list->geos, geometry) || visit(list, geometry, context);
    for (int i = 0; i < GEOSGetNumGeometries_r(list->geos, geometry); i++)
        if (!features_visit(list, GEOSGetGeometryN_r(list->geos, geometry, i), visit, context))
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

static bool check_points(feature_list *list, const GEOSGeometry *element, void *context) {
    (void)context;
    for (int i = 0; i < element_line_count(list, element); i++) {
        const GEOSGeometry *line = element_line(list, element, i);
        size_t size = line_size(list, line);
        for (size_t j = 0; j < size; j++) {
            rvg_point point = line_point(list, line, j);
            if (fabs(point.x) <= RVG_MAX_COORDINATE && fabs(point.y) <= RVG_MAX_COORDINATE)
                continue;
            snprintf(list->fault, sizeof list->fault,
                     "the point (%g, %g) is not within %g of the origin", point.x, point.y,
                     RVG_MAX_COORDINATE);
            return features_check(list, list->number, false);
        }
        list->point_count += size;
    }
    return true;
}

bool features_have_room(feature_list *list, size_t points) {
    return (list->point_count + points <= MAX_POINTS && list->count < MAX_FEATURES) ||
           job_fail(list->job, IMPORT_TOO_LARGE, PART_MAP,
                    "the limits are %d features and %d points", MAX_FEATURES, MAX_POINTS);
}

static bool make_room(feature_list *list) {
    if (!features_have_room(list, 0)) return false;
    if (list->count < list->capacity) return true;
    size_t capacity = 2 * list->capacity + 16;
    feature *grown = realloc(list->features, capacity * sizeof *grown);
    if (!job_allocated(list->job, grown)) return false;
    list->features = grown;
    list->capacity = capacity;
    return true;
}

bool features_add(feature_list *list, feature item) {
    bool valid = job_continues(list->job) &&
                 features_visit(list, item.geometry, check_points, NULL) && make_room(list);
    item.number = list->number;
    if (!item.role) item.role = ROLE_OBSTACLE;
    if (valid && !GEOSisEmpty_r(list->geos, item.geometry))
        list->features[list->count++] = item;
    else
        GEOSGeom_destroy_r(list->geos, item.geometry);
    return valid;
}

json_t *feature_property(const feature *item, const char *key) {
    json_t *value = json_object_get(item->properties, key);
    if (value) return value;
    const char *name;
    json_object_foreach(item->properties, name, value) {
        if (strcasecmp(name, key) == 0) return value;
    }
    return NULL;
}

static bool count_property(feature_list *list) {
    return ++list->property_count <= MAX_PROPERTIES ||
           job_fail(list->job, IMPORT_TOO_LARGE, PART_MAP,
                    "its tables have over %d cells; remove some columns", MAX_PROPERTIES);
}

json_t *features_new_properties(feature_list *list) {
    json_t *properties = json_object();
    return job_allocated(list->job, !json_array_append_new(list->property_sets, properties)) &&
                   count_property(list)
               ? properties
               : NULL;
}

bool features_set_property(feature_list *list, json_t *properties, const char *key, json_t *value) {
    return job_set(list->job, properties, key, value) && count_property(list);
}

bool feature_counts(const feature_list *list, const feature *item, feature_role roles) {
    return (item->role & roles) && GEOSGeom_getDimensions_r(list->geos, item->geometry) > 0;
}

double extent_size(extent box) {
    return fmax(box.high.x - box.low.x, box.high.y - box.low.y);
}

static const extent no_extent = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

extent geometry_extent(const feature_list *list, const GEOSGeometry *geometry) {
    extent box;
    return GEOSGeom_getExtent_r(list->geos, geometry, &box.low.x, &box.low.y, &box.high.x,
                                &box.high.y)
               ? box
               : no_extent;
}

extent feature_extent(const feature_list *list, const feature *item) {
    return geometry_extent(list, item->geometry);
}

extent features_extent(const feature_list *list, feature_role roles) {
    extent all = no_extent;
    for (size_t i = 0; i < list->count; i++) {
        if (!feature_counts(list, &list->features[i], roles)) continue;
        extent one = feature_extent(list, &list->features[i]);
        all = (extent){{fmin(all.low.x, one.low.x), fmin(all.low.y, one.low.y)},
                       {fmax(all.high.x, one.high.x), fmax(all.high.y, one.high.y)}};
    }
    return all;
}
