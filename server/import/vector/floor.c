#include "server/import/vector/floor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* "Nearly all", as a share of an area, of a length, or of the features. */
#define NEARLY_ALL 0.8
/* In metres: the thickest wall whose two faces are told from a corridor round a block. */
#define MAX_WALL_THICKNESS 0.6
/* An outline stands on a floor if this share of it does. Less is a seam between two rooms. */
#define MIN_OVERLAP 0.1

typedef struct {
    feature *item;
    extent box;
    double area;
} measured;

static double area_of(const feature_list *list, const GEOSGeometry *geometry) {
    double area = 0;
    GEOSArea_r(list->geos, geometry, &area);
    return area;
}

static bool calls_itself_floor(const feature *item) {
    const char *key;
    json_t *value;
    json_object_foreach(item->properties, key, value) {
        const char *text = json_string_value(value);
        if (text && (strcasecmp(text, "floor") == 0 || strcasecmp(text, "boundary") == 0))
            return true;
    }
    return false;
}

/* Counts the other obstacles, and those whose middle lies in the candidate. */
static bool count_enclosed(feature_list *list, const feature *candidate, size_t *inside,
                           size_t *all) {
    const GEOSPreparedGeometry *area = GEOSPrepare_r(list->geos, candidate->geometry);
    bool counted = features_check(list, candidate->number, area);
    for (const feature *item = list->features; counted && item < list->features + list->count;
         item++) {
        if (item == candidate || !feature_counts(list, item, ROLE_OBSTACLE)) continue;
        extent box = feature_extent(list, item);
        GEOSGeometry *middle = GEOSGeom_createPointFromXY_r(
            list->geos, (box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2);
        counted = features_check(list, item->number, middle) && job_continues(list->job);
        *inside += counted && GEOSPreparedIntersects_r(list->geos, area, middle) == 1;
        ++*all;
        GEOSGeom_destroy_r(list->geos, middle);
    }
    GEOSPreparedGeom_destroy_r(list->geos, area);
    return counted;
}

static bool spans(extent box, extent all) {
    return box.high.x - box.low.x >= NEARLY_ALL * (all.high.x - all.low.x) &&
           box.high.y - box.low.y >= NEARLY_ALL * (all.high.y - all.low.y);
}

bool floor_choose(feature_list *list) {
    if (list->job->values[PART_BOUNDARY] || list->job->values[PART_MARGIN]) return true;
    measured best = {0};
    for (feature *item = list->features; item < list->features + list->count; item++) {
        double area = item->role == ROLE_OBSTACLE ? area_of(list, item->geometry) : 0;
        if (area > best.area) best = (measured){item, feature_extent(list, item), area};
    }
    if (!best.item || !spans(best.box, features_extent(list, ROLE_OBSTACLE))) return true;
    bool is_named = calls_itself_floor(best.item);
    if (!is_named && !best.item->is_outline) return true;
    size_t inside = 0, all = 0;
    if (!count_enclosed(list, best.item, &inside, &all)) return false;
    if (inside < NEARLY_ALL * all || (all == 0 && !is_named)) return true;
    best.item->role = ROLE_BOUNDARY;
    size_t number = best.item->number;
    return job_warn(
        list->job,
        "boundary: none was chosen, so feature %zu, which encloses the others, is taken as the "
        "floor; if it is the floor, say --boundary %zu (over HTTP, -F boundary=%zu). With a margin "
        "it stays an obstacle",
        number, number, number);
}

static bool boxes_overlap(extent a, extent b) {
    return a.low.x < b.high.x && b.low.x < a.high.x && a.low.y < b.high.y && b.low.y < a.high.y;
}

/* A buffer of 0 leaves only the polygons of a repaired feature, as an overlay needs. */
static bool shared_area(feature_list *list, const measured *a, const measured *b, double *area) {
    *area = 0;
    if (!boxes_overlap(a->box, b->box)) return true;
    GEOSGeometry *first = GEOSBuffer_r(list->geos, a->item->geometry, 0, 1);
    GEOSGeometry *second = GEOSBuffer_r(list->geos, b->item->geometry, 0, 1);
    GEOSGeometry *both = first && second ? GEOSIntersection_r(list->geos, first, second) : NULL;
    if (both) *area = area_of(list, both);
    bool found = features_check(list, a->item->number, both) && job_continues(list->job);
    GEOSGeom_destroy_r(list->geos, both);
    GEOSGeom_destroy_r(list->geos, second);
    GEOSGeom_destroy_r(list->geos, first);
    return found;
}

static int by_area_descending(const void *first, const void *second) {
    const measured *a = first, *b = second;
    if (a->area != b->area) return a->area < b->area ? 1 : -1;
    return (a->item > b->item) - (a->item < b->item);
}

/* Keeps in floors[0, *count) those that remain floors. They are sorted, the largest first. */
static bool demote_nested(feature_list *list, measured *floors, size_t *count) {
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        double shared = 0, least = MIN_OVERLAP * floors[i].area;
        bool is_drawn = list->format == FORMAT_DXF && floors[i].item->number;
        for (size_t j = 0; is_drawn && j < kept && shared <= least; j++)
            if (!shared_area(list, &floors[i], &floors[j], &shared)) return false;
        if (shared > least)
            floors[i].item->role = ROLE_OBSTACLE;
        else
            floors[kept++] = floors[i];
        if (!job_continues(list->job)) return false;
    }
    size_t demoted = *count - kept;
    *count = kept;
    return !demoted ||
           job_warn(list->job,
                    "boundary: outlines inside its largest (%zu) are obstacles, and no floor",
                    demoted);
}

static bool outline_to_wall(feature_list *list, feature *item) {
    GEOSGeometry *area = GEOSBuffer_r(list->geos, item->geometry, 0, 1);
    bool replaced = feature_replace(list, item, area ? GEOSBoundary_r(list->geos, area) : NULL);
    GEOSGeom_destroy_r(list->geos, area);
    return replaced && job_warn(list->job,
                                "map: the outline of feature %zu runs round the floor, so it is a "
                                "wall, and not solid",
                                item->number);
}

static bool check_obstacle(feature_list *list, feature *item, const measured *floor) {
    measured obstacle = {item, feature_extent(list, item), area_of(list, item->geometry)};
    double shared = 0, perimeter = 0;
    if (obstacle.area >= NEARLY_ALL * floor->area && !shared_area(list, &obstacle, floor, &shared))
        return false;
    if (shared == 0 || shared < NEARLY_ALL * floor->area) return true;
    GEOSLength_r(list->geos, floor->item->geometry, &perimeter);
    if (item->is_outline && floor->area - shared <= MAX_WALL_THICKNESS * perimeter)
        return outline_to_wall(list, item);
    return job_warn(
        list->job,
        "map: feature %zu is an obstacle that covers most of the floor; exclude=%zu leaves it out",
        item->number, item->number);
}

bool floor_sort_outlines(feature_list *list) {
    measured *floors = malloc(list->count * sizeof *floors);
    if (!job_allocated(list->job, floors)) return false;
    size_t count = 0;
    for (feature *item = list->features; item < list->features + list->count; item++)
        if (item->role == ROLE_BOUNDARY)
            floors[count++] =
                (measured){item, feature_extent(list, item), area_of(list, item->geometry)};
    qsort(floors, count, sizeof *floors, by_area_descending);
    bool sorted = demote_nested(list, floors, &count);
    for (feature *item = list->features; sorted && count && item < list->features + list->count;
         item++)
        sorted = item->role != ROLE_OBSTACLE || check_obstacle(list, item, floors);
    free(floors);
    return sorted;
}
