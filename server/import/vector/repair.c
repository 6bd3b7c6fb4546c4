#include "server/import/vector/repair.h"

#include <math.h>
#include <stdlib.h>

#include "server/import/vector/enclosure.h"
#include "server/import/vector/geometry.h"

/* About two seconds. A pair of edges costs 1, and a crossing what GEOS spends on it. */
#define MAX_WORK 1000000000
#define OVERLAP_WORK 20
#define CROSSING_WORK 50000
#define WORK_PER_CANCEL_CHECK 1000000

typedef struct {
    rvg_point left, right;
} edge;

typedef struct {
    edge *edges;
    size_t count;
} edge_list;

static bool add_edges(feature_list *list, const GEOSGeometry *element, void *context) {
    edge_list *all = context;
    for (int i = 0; i < element_line_count(list, element); i++) {
        const GEOSGeometry *line = element_line(list, element, i);
        for (size_t j = 1, size = line_size(list, line); j < size; j++) {
            rvg_point a = line_point(list, line, j - 1), b = line_point(list, line, j);
            all->edges[all->count++] = a.x < b.x ? (edge){a, b} : (edge){b, a};
        }
    }
    return true;
}

static int by_left_end(const void *first, const void *second) {
    double a = ((const edge *)first)->left.x, b = ((const edge *)second)->left.x;
    return (a > b) - (a < b);
}

static double side_of(const edge *line, rvg_point point) {
    return (line->right.x - line->left.x) * (point.y - line->left.y) -
           (line->right.y - line->left.y) * (point.x - line->left.x);
}

static bool straddles(const edge *line, const edge *other) {
    return side_of(line, other->left) * side_of(line, other->right) < 0;
}

static bool is_above(const edge *a, const edge *b) {
    return (a->left.y < a->right.y ? a->left.y : a->right.y) >
           (b->left.y > b->right.y ? b->left.y : b->right.y);
}

static size_t work_of_pair(const edge *a, const edge *b) {
    if (is_above(a, b) || is_above(b, a)) return 1;
    return straddles(a, b) && straddles(b, a) ? CROSSING_WORK : OVERLAP_WORK;
}

bool repair_is_affordable(feature_list *list, const GEOSGeometry *geometry, size_t number) {
    size_t *work = &list->repair_work;
    edge_list all = {malloc((GEOSGetNumCoordinates_r(list->geos, geometry) + 1) * sizeof(edge)), 0};
    if (!all.edges) return job_allocated(list->job, false);
    geometry_visit(list, geometry, add_edges, &all);
    qsort(all.edges, all.count, sizeof(edge), by_left_end);
    size_t checked = *work;
    bool going = true;
    for (const edge *a = all.edges, *end = a + all.count; going && a < end && *work <= MAX_WORK;
         a++) {
        for (const edge *b = a + 1; b < end && b->left.x <= a->right.x; b++)
            *work += work_of_pair(a, b);
        if (*work - checked < WORK_PER_CANCEL_CHECK) continue;
        checked = *work;
        going = job_continues(list->job);
    }
    free(all.edges);
    if (!going) return false;
    return *work <= MAX_WORK ||
           job_fail(list->job, IMPORT_TOO_LARGE, PART_MAP,
                    "feature %zu: too many edges cross or overlap to repair; the limit is about "
                    "%d crossings in a file",
                    number, MAX_WORK / CROSSING_WORK);
}

/* A floor must not gain by its repair, so GEOS's rule suits it: every hole is subtracted. */
static GEOSGeometry *repair_floor(feature_list *list, const GEOSGeometry *geometry) {
    GEOSMakeValidParams *settings = GEOSMakeValidParams_create_r(list->geos);
    if (!job_allocated(list->job, settings)) return NULL;
    GEOSMakeValidParams_setMethod_r(list->geos, settings, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(list->geos, settings, true);
    GEOSGeometry *valid = GEOSMakeValidWithParams_r(list->geos, geometry, settings);
    GEOSMakeValidParams_destroy_r(list->geos, settings);
    return valid;
}

static bool add_repaired(feature_list *list, const GEOSGeometry *element, void *parts) {
    if (GEOSGeomTypeId_r(list->geos, element) == GEOS_POLYGON &&
        GEOSisValid_r(list->geos, element) != 1)
        return enclosure_add(list, element, parts);
    return geometries_add(list, parts, GEOSGeom_clone_r(list->geos, element));
}

/* Each polygon on its own, since obstacles may overlap. */
static GEOSGeometry *repair_obstacle(feature_list *list, const GEOSGeometry *geometry) {
    geometry_list parts = {0};
    GEOSGeometry *repaired = geometry_visit(list, geometry, add_repaired, &parts)
                                 ? geometries_collect(list, &parts, GEOS_GEOMETRYCOLLECTION)
                                 : NULL;
    geometries_free(list, &parts);
    return repaired;
}

/* A boundary that was typed is refused: its corners are probably in the wrong order. */
static bool report_fault(feature_list *list, const feature *item) {
    char *reason = GEOSisValidReason_r(list->geos, item->geometry);
    bool repairable = features_check(list, item->number, reason) &&
                      (item->number ? job_warn(list->job, "map: feature %zu was repaired: %s",
                                               item->number, reason)
                                    : job_fail(list->job, IMPORT_BAD_MAP, PART_BOUNDARY,
                                               "it is not a simple polygon: %s", reason));
    GEOSFree_r(list->geos, reason);
    return repairable;
}

/* The members of a collection, such as the faces of a mesh, are checked and repaired one by one, so
 * they may cross one another at no cost. */
static bool can_afford_members(feature_list *list, const GEOSGeometry *geometry) {
    if (!job_continues(list->job)) return false;
    if (GEOSGeomTypeId_r(list->geos, geometry) != GEOS_GEOMETRYCOLLECTION)
        return repair_is_affordable(list, geometry, list->number);
    for (int i = 0; i < GEOSGetNumGeometries_r(list->geos, geometry); i++)
        if (!can_afford_members(list, GEOSGetGeometryN_r(list->geos, geometry, i))) return false;
    return true;
}

bool repair_feature(feature_list *list, feature *item, size_t *repaired) {
    list->number = item->number;
    bool is_affordable =
        item->role == ROLE_OBSTACLE
            ? can_afford_members(list, item->geometry)
            : job_continues(list->job) && repair_is_affordable(list, item->geometry, item->number);
    if (!is_affordable) return false;
    if (GEOSisValid_r(list->geos, item->geometry) == 1) return true;
    if ((*repaired == 0 || item->number == 0) && !report_fault(list, item)) return false;
    ++*repaired;
    bool is_floor = item->role == ROLE_BOUNDARY && !item->is_outline;
    return feature_replace(list, item,
                           (is_floor ? repair_floor : repair_obstacle)(list, item->geometry));
}
