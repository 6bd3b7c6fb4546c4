/* The features of a GeoJSON or WKT file, as GEOS geometries. */
#ifndef RVGD_IMPORT_FEATURES_H
#define RVGD_IMPORT_FEATURES_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "server/import/job.h"

/* Of geometry collections inside one another. */
#define FEATURE_MOST_DEPTH 16

typedef enum {
    ROLE_OBSTACLE = 1,
    ROLE_BOUNDARY = 2,
    ROLE_LEFT_OUT = 4,
    ROLE_KEPT = ROLE_OBSTACLE | ROLE_BOUNDARY,
    ROLE_ANY = ROLE_KEPT | ROLE_LEFT_OUT,
} feature_role;

typedef struct {
    GEOSGeometry *geometry;
    json_t *properties; /* borrowed; may be NULL */
    size_t number;      /* in the file, from 1; 0 for a boundary that the option spells out */
    feature_role role;
} feature;

typedef struct {
    rvg_point low, high;
} extent;

typedef struct {
    import_job *job;
    GEOSContextHandle_t geos;
    char fault[200];   /* the last one, usually from GEOS */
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

/* Returns succeeded, having recorded list->fault if it is false. Number 0 is the boundary. */
bool features_check(feature_list *list, size_t number, bool succeeded);

/* A ring is closed, and one that is too short repeats its first point: repair turns it into what
 * it is, a line or a point. */
GEOSGeometry *features_make_line(feature_list *list, rvg_ring points, bool is_ring);

/* Takes over the members, but not their array. */
GEOSGeometry *features_collect(feature_list *list, int type, GEOSGeometry **members, size_t count);

/* Whether a feature has one of these roles, and is more than points. Points never reach the
 * environment, so a stray one, such as (0, 0) for "no position", must not sway the rest. */
bool feature_counts(const feature_list *list, const feature *item, feature_role roles);

/* Round the features that count. With none, low lies above high. */
extent features_extent(const feature_list *list, feature_role roles);

/* The larger of width and height. */
double extent_size(extent box);

/* Calls visit for each element of geometry (a point, a line or a polygon), until it returns false.
 */
typedef bool element_visitor(feature_list *list, const GEOSGeometry *element, void *context);
bool features_visit(feature_list *list, const GEOSGeometry *geometry, element_visitor *visit,
                    void *context);

/* A polygon's outer ring and then its holes; any other element is its own one line. */
int element_line_count(const feature_list *list, const GEOSGeometry *element);
const GEOSGeometry *element_line(const feature_list *list, const GEOSGeometry *element, int index);
size_t line_size(const feature_list *list, const GEOSGeometry *line);
rvg_point line_point(const feature_list *list, const GEOSGeometry *line, size_t index);

bool features_read_geojson(feature_list *list, json_t *json);
bool features_read_wkt(feature_list *list, const char *text);

#endif
