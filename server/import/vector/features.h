/* The features of a GeoJSON or WKT file, as GEOS geometries. */
#ifndef RVGD_IMPORT_FEATURES_H
#define RVGD_IMPORT_FEATURES_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "server/import/job.h"

/* Of geometry collections inside one another. */
#define FEATURE_MAX_DEPTH 16

typedef enum { ROLE_OBSTACLE, ROLE_BOUNDARY, ROLE_LEFT_OUT } feature_role;

typedef struct {
    GEOSGeometry *geometry;
    json_t *properties; /* borrowed; may be NULL */
    size_t number;      /* in the file, from 1 */
    feature_role role;
} feature;

typedef struct {
    rvg_point low, high;
} extent;

typedef struct {
    import_job *job;
    GEOSContextHandle_t geos;
    char geos_message[200];
    feature *features; /* none is empty */
    size_t count, capacity;
    size_t number;      /* of the feature being read */
    size_t point_count; /* read so far */
    long epsg;          /* the declared coordinate system, or 0 */
} feature_list;

/* The caller closes *list, even on failure. */
bool features_open(feature_list *list, import_job *job);
void features_close(feature_list *list);

/* Takes over geometry, as feature list->number. */
bool features_add(feature_list *list, GEOSGeometry *geometry, json_t *properties);

/* Returns succeeded, having recorded GEOS's last message if it is false. number may be 0. */
bool features_check(feature_list *list, size_t number, bool succeeded);

/* Takes over the members, but not their array. */
GEOSGeometry *features_collect(feature_list *list, int type, GEOSGeometry **members, size_t count);

/* Of every feature, or of the obstacles alone. */
extent features_extent(const feature_list *list, bool obstacles_only);

/* Calls visit for each point, line and polygon in geometry, until it returns false. */
typedef bool part_visitor(feature_list *list, const GEOSGeometry *part, void *context);
bool features_visit(feature_list *list, const GEOSGeometry *geometry, part_visitor *visit,
                    void *context);

/* A polygon's outer ring and then its holes; any other part is its own one outline. */
int part_outline_count(const feature_list *list, const GEOSGeometry *part);
const GEOSGeometry *part_outline(const feature_list *list, const GEOSGeometry *part, int index);
size_t outline_size(const feature_list *list, const GEOSGeometry *outline);
rvg_point outline_point(const feature_list *list, const GEOSGeometry *outline, size_t index);

bool features_read_geojson(feature_list *list, json_t *json);
bool features_read_wkt(feature_list *list, const char *text);

#endif
