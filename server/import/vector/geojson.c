/* GEOS has a GeoJSON reader, but it refuses heights and drops properties. */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/vector/geometry.h"
#include "server/import/vector/projection.h"

typedef GEOSGeometry *member_reader(feature_list *list, const json_t *json, int depth);

static void *refuse(feature_list *list, const char *reason) {
    job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "feature %zu: %s", list->number, reason);
    return NULL;
}

static bool read_position(feature_list *list, const json_t *json, rvg_point *point) {
    const json_t *x = json_array_get(json, 0), *y = json_array_get(json, 1);
    *point = (rvg_point){json_number_value(x), json_number_value(y)};
    return (json_is_number(x) && json_is_number(y)) ||
           refuse(list, "expected a position of two numbers, [x, y]; check the numbers, and the "
                        "depth of the brackets");
}

static GEOSGeometry *read_positions(feature_list *list, const json_t *json, bool is_ring) {
    size_t count = json_array_size(json);
    if (!json_is_array(json)) return refuse(list, "expected an array of positions");
    rvg_point *points = calloc(count + 1, sizeof *points);
    bool read = job_allocated(list->job, points);
    for (size_t i = 0; read && i < count; i++)
        read = read_position(list, json_array_get(json, i), &points[i]);
    GEOSGeometry *line = read ? geometry_make_line(list, (rvg_ring){points, count}, is_ring) : NULL;
    free(points);
    return line;
}

static GEOSGeometry *read_point(feature_list *list, const json_t *json, int depth) {
    (void)depth;
    rvg_point point;
    if (!read_position(list, json, &point)) return NULL;
    return features_checked(list, GEOSGeom_createPointFromXY_r(list->geos, point.x, point.y));
}

static GEOSGeometry *read_line(feature_list *list, const json_t *json, int depth) {
    (void)depth;
    return read_positions(list, json, false);
}

static GEOSGeometry *read_ring(feature_list *list, const json_t *json, int depth) {
    (void)depth;
    return read_positions(list, json, true);
}

/* A polygon of rings, or a collection of the given type. */
static GEOSGeometry *read_members(feature_list *list, const json_t *json, int depth, int type,
                                  member_reader *read) {
    if (!json_is_array(json)) return refuse(list, "expected an array of coordinates or geometries");
    geometry_list members = {0};
    bool going = true;
    for (size_t i = 0; going && i < json_array_size(json); i++)
        going = geometries_add(list, &members, read(list, json_array_get(json, i), depth + 1));
    GEOSGeometry *whole = going ? geometries_collect(list, &members, type) : NULL;
    geometries_free(list, &members);
    return whole;
}

static GEOSGeometry *read_polygon(feature_list *list, const json_t *json, int depth) {
    return read_members(list, json, depth, GEOS_POLYGON, read_ring);
}

static const char *type_of(const json_t *json) {
    const char *type = json_string_value(json_object_get(json, "type"));
    return type ? type : "";
}

static GEOSGeometry *read_geometry(feature_list *list, const json_t *json, int depth) {
    static const struct {
        const char *name;
        int multiple;
        member_reader *read;
    } kinds[] = {{"Point", GEOS_MULTIPOINT, read_point},
                 {"LineString", GEOS_MULTILINESTRING, read_line},
                 {"Polygon", GEOS_MULTIPOLYGON, read_polygon}};
    const char *type = type_of(json);
    if (depth > FEATURE_MAX_DEPTH) return refuse(list, "its collections are nested too deeply");
    if (strcasecmp(type, "GeometryCollection") == 0)
        return read_members(list, json_object_get(json, "geometries"), depth,
                            GEOS_GEOMETRYCOLLECTION, read_geometry);
    size_t prefix = strncasecmp(type, "Multi", 5) == 0 ? 5 : 0;
    const json_t *coordinates = json_object_get(json, "coordinates");
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (strcasecmp(type + prefix, kinds[i].name) != 0) continue;
        return prefix ? read_members(list, coordinates, depth, kinds[i].multiple, kinds[i].read)
                      : kinds[i].read(list, coordinates, depth);
    }
    job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
             "feature %zu: \"%.40s\" is not a GeoJSON geometry's \"type\", such as Polygon",
             list->number, type);
    return NULL;
}

/* A feature, or a bare geometry. */
static bool read_feature(feature_list *list, const json_t *json) {
    list->number++;
    const json_t *shape = json_object_get(json, "geometry");
    if (json_is_null(shape)) return true;
    if (!shape && strcasecmp(type_of(json), "Feature") == 0)
        return refuse(list, "it has no \"geometry\"");
    GEOSGeometry *geometry = read_geometry(list, shape ? shape : json, 0);
    return geometry &&
           features_add(list, (feature){.geometry = geometry,
                                        .properties = json_object_get(json, "properties")});
}

/* From a name such as "urn:ogc:def:crs:EPSG::3857". */
static long declared_epsg(const json_t *json) {
    const json_t *properties = json_object_get(json_object_get(json, "crs"), "properties");
    const char *name = json_string_value(json_object_get(properties, "name"));
    double number = json_number_value(json_object_get(properties, "code")); /* the oldest form */
    if (!name) return number > 0 && number < INT32_MAX ? (long)number : 0;
    if (strcasestr(name, "CRS84")) return EPSG_DEGREES;
    if (!strcasestr(name, "EPSG") && !strcasestr(name, "ESRI") && !strcasestr(name, "OSGEO"))
        return 0;
    const char *code = strchr(name, '\0');
    while (isdigit((unsigned char)code[-1])) code--;
    return strtol(code, NULL, 10);
}

bool features_read_geojson(feature_list *list, json_t *json) {
    list->epsg = declared_epsg(json);
    if (!json_is_array(json) && !*type_of(json))
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                        "this JSON is neither GeoJSON, which has a \"type\", nor an environment, "
                        "which has a \"boundary\"");
    if (!json_is_array(json) && strcasecmp(type_of(json), "FeatureCollection") != 0)
        return read_feature(list, json);
    const json_t *features = json_is_array(json) ? json : json_object_get(json, "features");
    if (!json_is_array(features))
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                        "a FeatureCollection needs an array of \"features\"");
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!read_feature(list, json_array_get(features, i))) return false;
    return true;
}
