/* The features of a drawing in any format, as GEOS geometries. */
#ifndef RVGD_IMPORT_FEATURES_H
#define RVGD_IMPORT_FEATURES_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "server/import/job.h"

/* Of geometry collections inside one another. */
#define FEATURE_MAX_DEPTH 16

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
    size_t number;      /* in the file, from 1; 0 for a boundary that is not one of the file's */
    feature_role role;
    bool is_outline;    /* a closed line of a DXF, made a polygon */
    double chord_error; /* how far its curves may lie from the chords that stand for them */
    double half_width;  /* of its lines, where the file gives them a width */
} feature;

typedef struct {
    rvg_point low, high;
} extent;

typedef struct {
    import_job *job;
    map_format format;
    GEOSContextHandle_t geos;
    char fault[200];   /* the last one, usually from GEOS */
    feature *features; /* none is empty */
    size_t count, capacity;
    size_t number;          /* of the feature being read */
    size_t point_count;     /* read so far */
    long epsg;              /* the declared coordinate system, or 0 */
    double metres_per_unit; /* as declared, or 0 */
    double scale;           /* map units per unit of the file */
    json_t *property_sets;  /* those that no parsed document holds */
    size_t property_count;
    size_t repair_work; /* spent so far; see repair.h */
} feature_list;

/* The caller closes *list, even on failure. */
bool features_open(feature_list *list, import_job *job, map_format format);
void features_close(feature_list *list);

/* Takes over its geometry, as feature list->number. With no role, it is an obstacle. */
bool features_add(feature_list *list, feature item);

/* Whether one more feature of so many points is within the limits. */
bool features_have_room(feature_list *list, size_t points);

/* An empty object that lasts as long as the list. */
json_t *features_new_properties(feature_list *list);

/* The property of that name, or else of that name in another case, as shapefiles have it. */
json_t *feature_property(const feature *item, const char *key);

/* Takes over value. */
bool features_set_property(feature_list *list, json_t *properties, const char *key, json_t *value);

/* Takes over geometry, which is NULL if GEOS failed to make it. */
bool feature_replace(feature_list *list, feature *item, GEOSGeometry *geometry);

/* Returns succeeded, having recorded list->fault if it is false. Number 0 is the boundary. */
bool features_check(feature_list *list, size_t number, bool succeeded);

/* Returns geometry, having recorded list->fault against feature list->number if it is NULL. */
GEOSGeometry *features_checked(feature_list *list, GEOSGeometry *geometry);

/* Whether a feature has one of these roles, and is more than points. Points never reach the
 * environment, so a stray one, such as (0, 0) for "no position", must not affect the extent or the
 * projection. */
bool feature_counts(const feature_list *list, const feature *item, feature_role roles);

/* Round the features that count. With none, low lies above high. */
extent features_extent(const feature_list *list, feature_role roles);

extent feature_extent(const feature_list *list, const feature *item);
extent geometry_extent(const feature_list *list, const GEOSGeometry *geometry);

/* The larger of width and height. */
double extent_size(extent box);

bool features_read_geojson(feature_list *list, json_t *json);
bool features_read_csv(feature_list *list, const char *text);
bool features_read_wkt(feature_list *list, const char *text);

#endif
