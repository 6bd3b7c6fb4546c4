/* Any number of WKT geometries, one after another. GEOS reads one, and ignores what follows. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/vector/features.h"
#include "server/text/scan.h"

/* Passes what may stand between geometries: comments, separators, quotes and PostGIS's SRID. */
static const char *skip_between(feature_list *list, const char *at) {
    for (at = skip_comments(at);; at = skip_comments(at)) {
        if (*at && strchr(",;\"", *at)) {
            at++;
        } else if (strncasecmp(at, "SRID=", 5) == 0) {
            char *end;
            list->epsg = strtol(at + 5, &end, 10);
            at = end;
        } else {
            return at;
        }
    }
}

/* Where the geometry at start ends: after its last bracket, or after EMPTY. */
static const char *find_end(feature_list *list, const char *start) {
    int depth = 0;
    const char *at = start;
    for (; *at && depth <= FEATURE_MOST_DEPTH; at++) {
        if (*at == '(') depth++;
        if (*at == ')' && --depth <= 0) return at + 1;
        if (depth == 0 && strncasecmp(at, "EMPTY", 5) == 0) return at + 5;
    }
    job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "feature %zu, \"%.24s\": %s", list->number, start,
             *at         ? "its brackets are nested too deeply"
             : depth > 0 ? "a bracket is not closed; is the file cut short?"
                         : "expected a WKT geometry, such as POLYGON ((0 0, 1 0, 1 1, 0 0))");
    return NULL;
}

static bool read_one(feature_list *list, GEOSWKTReader *reader, const char *start, size_t size) {
    char *text = strndup(start, size);
    if (!job_allocated(list->job, text)) return false;
    GEOSGeometry *geometry = GEOSWKTReader_read_r(list->geos, reader, text);
    free(text);
    return features_check(list, list->number, geometry) && features_add(list, geometry, NULL);
}

bool features_read_wkt(feature_list *list, const char *text) {
    GEOSWKTReader *reader = GEOSWKTReader_create_r(list->geos);
    if (!job_allocated(list->job, reader)) return false;
    GEOSWKTReader_setFixStructure_r(list->geos, reader, true); /* closes open rings */
    const char *at = skip_between(list, text);
    while (at && *at) {
        list->number++;
        const char *end = find_end(list, at);
        at = end && read_one(list, reader, at, (size_t)(end - at)) ? skip_between(list, end) : NULL;
    }
    GEOSWKTReader_destroy_r(list->geos, reader);
    return at;
}
