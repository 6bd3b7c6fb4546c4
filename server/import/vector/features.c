#include "server/import/vector/features.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/vector/geometry.h"

/* Features that are left out count too, since they are held in memory. */
#define MAX_POINTS 4000000
#define MAX_FEATURES 500000
/* Of a table's cells. Each takes about 150 bytes. */
#define MAX_PROPERTIES 1000000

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
                 geometry_visit(list, item.geometry, check_points, NULL) && make_room(list);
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
