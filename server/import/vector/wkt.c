#include "server/import/vector/wkt.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/base/buffer.h"
#include "server/import/vector/curves.h"
#include "server/import/vector/geometry.h"
#include "server/text/scan.h"

#define SRID_PREFIX "SRID="

typedef enum { ANY, POINT, LINE, ARCS, COMPOUND, POLYGON, COLLECTION } shape;

typedef struct {
    const char *name;
    shape is;
    shape member; /* what a member is that has no type's name before it */
    int geos_type;
} wkt_type;

static const wkt_type types[] = {
    {"POINT", POINT, ANY, 0},
    {"LINESTRING", LINE, ANY, 0},
    {"LINEARRING", LINE, ANY, 0},
    {"CIRCULARSTRING", ARCS, ANY, 0},
    {"COMPOUNDCURVE", COMPOUND, ANY, 0},
    {"POLYGON", POLYGON, ANY, 0},
    {"CURVEPOLYGON", POLYGON, ANY, 0},
    {"TRIANGLE", POLYGON, ANY, 0},
    {"MULTIPOINT", COLLECTION, POINT, GEOS_GEOMETRYCOLLECTION},
    {"MULTILINESTRING", COLLECTION, LINE, GEOS_GEOMETRYCOLLECTION},
    {"MULTICURVE", COLLECTION, LINE, GEOS_GEOMETRYCOLLECTION},
    {"MULTIPOLYGON", COLLECTION, POLYGON, GEOS_MULTIPOLYGON},
    {"MULTISURFACE", COLLECTION, POLYGON, GEOS_MULTIPOLYGON},
    {"POLYHEDRALSURFACE", COLLECTION, POLYGON, GEOS_GEOMETRYCOLLECTION},
    {"TIN", COLLECTION, POLYGON, GEOS_GEOMETRYCOLLECTION},
    {"GEOMETRYCOLLECTION", COLLECTION, ANY, GEOS_GEOMETRYCOLLECTION},
};

typedef struct {
    feature_list *list;
    const char *at;
    int depth;
    size_t point_count;
    double chord_error; /* the largest of the feature being read */
} parser;

static bool scan_word(const char **at, const char *word) {
    const char *start = *at + strspn(*at, WHITE_SPACE);
    if (strncasecmp(start, word, strlen(word)) != 0) return false;
    *at = start + strlen(word);
    return true;
}

/* Passes a type's name and its dimensions, if a bracket or EMPTY follows. Otherwise NULL. */
static const wkt_type *scan_type(const char **text) {
    for (const wkt_type *type = types; type < types + sizeof types / sizeof *types; type++) {
        const char *at = *text;
        if (!scan_word(&at, type->name)) continue;
        if (!scan_word(&at, "25D")) scan_word(&at, "Z");
        scan_word(&at, "M");
        const char *body = at;
        if (!scan_character(&at, '(') && !scan_word(&at, "EMPTY")) continue;
        *text = body;
        return type;
    }
    return NULL;
}

bool wkt_starts(const char *text) {
    text += strspn(text, " ");
    return isalpha((unsigned char)*text) && (scan_word(&text, SRID_PREFIX) || scan_type(&text));
}

static bool expected(const parser *in, const char *what) {
    const char *at = in->at + strspn(in->at, WHITE_SPACE);
    if (!*at)
        return job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP,
                        "feature %zu: a bracket is not closed; is the file cut short?",
                        in->list->number);
    return job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP,
                    "feature %zu: Expected %s, but found \"%.24s\"", in->list->number, what, at);
}

static bool open_list(parser *in) {
    return scan_character(&in->at, '(') || expected(in, "a bracket");
}

static bool close_list(parser *in) {
    return scan_character(&in->at, ')') || expected(in, "a comma or a closing bracket");
}

static bool read_position(parser *in, rvg_point *point) {
    if (!scan_number(&in->at, &point->x) || !scan_number(&in->at, &point->y))
        return expected(in, "numbers, x and y");
    double dropped; /* a height and a measure */
    for (int i = 0; i < 2; i++)
        if (!scan_number(&in->at, &dropped) && !scan_word(&in->at, "NaN"))
            scan_word(&in->at, "-NaN");
    return true;
}

static bool within_limit(parser *in, const buffer *points) {
    return job_allocated(in->list->job, !points->failed) &&
           features_have_room(in->list, in->point_count + points->size / sizeof(rvg_point));
}

/* A list of positions. In a circular string, each further two make an arc from the one before. */
static bool read_positions(parser *in, bool is_circular, buffer *points) {
    rvg_point from, via, to;
    if (!open_list(in) || !read_position(in, &from)) return false;
    buffer_add(points, &from, sizeof from);
    for (; scan_character(&in->at, ','); from = to) {
        if (is_circular && !(read_position(in, &via) &&
                             (scan_character(&in->at, ',') || expected(in, "the end of an arc"))))
            return false;
        if (!read_position(in, &to)) return false;
        if (is_circular) curve_add_arc(points, from, via, to, &in->chord_error);
        buffer_add(points, &to, sizeof to);
        if (!within_limit(in, points)) return false;
    }
    return close_list(in) && within_limit(in, points);
}

static bool read_curve_points(parser *in, shape kind, buffer *points) {
    if (scan_word(&in->at, "EMPTY")) return true;
    if (kind == LINE || kind == ARCS) return read_positions(in, kind == ARCS, points);
    if (kind != COMPOUND) return expected(in, "a curve");
    if (!open_list(in)) return false;
    do {
        const wkt_type *type = scan_type(&in->at);
        if (type && type->is == COMPOUND) return expected(in, "a line or a circular string");
        if (!read_curve_points(in, type ? type->is : LINE, points)) return false;
    } while (scan_character(&in->at, ','));
    return close_list(in);
}

static GEOSGeometry *read_curve(parser *in, shape kind, bool is_ring) {
    buffer points = {0};
    GEOSGeometry *line = NULL;
    if (read_curve_points(in, kind, &points)) {
        rvg_ring all = {(const rvg_point *)(void *)points.data, points.size / sizeof(rvg_point)};
        in->point_count += all.count;
        line = geometry_make_line(in->list, all, is_ring);
    }
    buffer_free(&points);
    return line;
}

/* In a multi-point, the brackets are optional. */
static GEOSGeometry *read_point(parser *in) {
    rvg_point point;
    bool bracketed = scan_character(&in->at, '(');
    if (!read_position(in, &point) || (bracketed && !close_list(in))) return NULL;
    return features_checked(in->list,
                            GEOSGeom_createPointFromXY_r(in->list->geos, point.x, point.y));
}

static GEOSGeometry *read_geometry(parser *in, shape unnamed);

static GEOSGeometry *read_ring(parser *in, shape unnamed) {
    const wkt_type *type = scan_type(&in->at);
    return read_curve(in, type ? type->is : unnamed, true);
}

static GEOSGeometry *read_members(parser *in, GEOSGeometry *(*read)(parser *, shape), shape unnamed,
                                  int geos_type) {
    if (++in->depth > FEATURE_MAX_DEPTH)
        job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP,
                 "feature %zu: its brackets are nested too deeply", in->list->number);
    geometry_list members = {0};
    bool going = in->depth <= FEATURE_MAX_DEPTH && open_list(in);
    do
        going = going && features_have_room(in->list, ++in->point_count) &&
                geometries_add(in->list, &members, read(in, unnamed));
    while (going && scan_character(&in->at, ','));
    in->depth--;
    GEOSGeometry *whole =
        going && close_list(in) ? geometries_collect(in->list, &members, geos_type) : NULL;
    geometries_free(in->list, &members);
    return whole;
}

static GEOSGeometry *read_geometry(parser *in, shape unnamed) {
    const wkt_type *type = scan_type(&in->at);
    shape kind = type ? type->is : unnamed;
    if (kind == ANY || (unnamed == POLYGON && kind != POLYGON)) {
        job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP,
                 "feature %zu, \"%.24s\": expected a WKT geometry, such as POLYGON ((0 0, 1 0, 1 "
                 "1, 0 0))",
                 in->list->number, in->at + strspn(in->at, WHITE_SPACE));
        return NULL;
    }
    if (scan_word(&in->at, "EMPTY"))
        return features_checked(in->list, GEOSGeom_createEmptyPolygon_r(in->list->geos));
    if (kind == POINT) return read_point(in);
    if (kind == POLYGON) return read_members(in, read_ring, LINE, GEOS_POLYGON);
    if (type && kind == COLLECTION)
        return read_members(in, read_geometry, type->member, type->geos_type);
    return read_curve(in, kind, false);
}

/* Passes what may stand between geometries: comments, separators, quotes and PostGIS's SRID. */
static const char *skip_between(feature_list *list, const char *at) {
    for (at = skip_comments(at);; at = skip_comments(at)) {
        if (*at && strchr(",;\"", *at)) {
            at++;
        } else if (scan_word(&at, SRID_PREFIX)) {
            char *end;
            list->epsg = strtol(at, &end, 10);
            at = end;
        } else {
            return at;
        }
    }
}

/* Moves *text past the geometry, and past what stands round it. */
static bool add_next(feature_list *list, const char **text, json_t *properties) {
    parser in = {.list = list, .at = skip_between(list, *text)};
    GEOSGeometry *geometry = read_geometry(&in, ANY);
    *text = skip_between(list, in.at);
    return geometry && features_add(list, (feature){.geometry = geometry,
                                                    .properties = properties,
                                                    .chord_error = in.chord_error});
}

bool wkt_add_feature(feature_list *list, const char *text, json_t *properties) {
    return add_next(list, &text, properties) &&
           (!*text || expected(&(parser){.list = list, .at = text}, "the end of the geometry"));
}

bool features_read_wkt(feature_list *list, const char *text) {
    for (text = skip_between(list, text); *text;) {
        list->number++;
        if (!add_next(list, &text, NULL)) return false;
    }
    return true;
}
