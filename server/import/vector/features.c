#include "server/import/vector/features.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Features that are left out count too, since they are held in memory. */
#define MOST_POINTS 4000000
#define MOST_FEATURES 500000

static void keep_message(const char *message, void *context) {
    feature_list *list = context;
    const char *after_class = strstr(message, "Exception: ");
    snprintf(list->fault, sizeof list->fault, "%s",
             after_class ? strchr(after_class, ' ') + 1 : message);
}

bool features_open(feature_list *list, import_job *job) {
    *list = (feature_list){.job = job, .geos = GEOS_init_r()};
    if (!job_allocated(job, list->geos)) return false;
    GEOSContext_setErrorMessageHandler_r(list->geos, keep_message, list);
    return true;
}

void features_close(feature_list *list) {
    for (size_t i = 0; i < list->count; i++)
        GEOSGeom_destroy_r(list->geos, list->features[i].geometry);
    free(list->features);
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
    return features_check(list, list->number, line) ? line : NULL;
}

GEOSGeometry *features_collect(feature_list *list, int type, GEOSGeometry **members, size_t count) {
    GEOSGeometry *collection = GEOSGeom_createCollection_r(list->geos, type, members, count);
    return features_check(list, list->number, collection) ? collection : NULL;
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

size_t line_size(const feature_list *list, const GEOSGeometry *line) {
    return (size_t)GEOSGetNumCoordinates_r(list->geos, line);
}

rvg_point line_point(const feature_list *list, const GEOSGeometry *line, size_t index) {
    rvg_point point = {NAN, NAN};
    GEOSCoordSeq_getXY_r(list->geos, GEOSGeom_getCoordSeq_r(list->geos, line), index, &point.x,
                         &point.y);
    return point;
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

static bool make_room(feature_list *list) {
    if (list->point_count > MOST_POINTS || list->count == MOST_FEATURES)
        return job_fail(list->job, IMPORT_TOO_LARGE, PART_MAP,
                        "the limits are %d features and %d points", MOST_FEATURES, MOST_POINTS);
    if (list->count < list->capacity) return true;
    size_t capacity = 2 * list->capacity + 16;
    feature *grown = realloc(list->features, capacity * sizeof *grown);
    if (!job_allocated(list->job, grown)) return false;
    list->features = grown;
    list->capacity = capacity;
    return true;
}

bool features_add(feature_list *list, GEOSGeometry *geometry, json_t *properties) {
    bool valid = job_continues(list->job) && features_visit(list, geometry, check_points, NULL) &&
                 make_room(list);
    if (valid && !GEOSisEmpty_r(list->geos, geometry))
        list->features[list->count++] =
            (feature){geometry, properties, list->number, ROLE_OBSTACLE};
    else
        GEOSGeom_destroy_r(list->geos, geometry);
    return valid;
}

bool feature_counts(const feature_list *list, const feature *item, feature_role roles) {
    return (item->role & roles) && GEOSGeom_getDimensions_r(list->geos, item->geometry) > 0;
}

double extent_size(extent box) {
    return fmax(box.high.x - box.low.x, box.high.y - box.low.y);
}

extent features_extent(const feature_list *list, feature_role roles) {
    extent all = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < list->count; i++) {
        extent one;
        if (!feature_counts(list, &list->features[i], roles) ||
            !GEOSGeom_getExtent_r(list->geos, list->features[i].geometry, &one.low.x, &one.low.y,
                                  &one.high.x, &one.high.y))
            continue;
        all = (extent){{fmin(all.low.x, one.low.x), fmin(all.low.y, one.low.y)},
                       {fmax(all.high.x, one.high.x), fmax(all.high.y, one.high.y)}};
    }
    return all;
}
