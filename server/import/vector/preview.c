#include "server/import/vector/preview.h"

#include <stdlib.h>
#include <string.h>

#include "server/import/vector/geometry.h"

/* About 10 MB of JSON, which a browser still draws at once. */
#define MAX_FEATURES 20000
#define MAX_POINTS 200000
/* Properties count against the points, at the bytes that a point takes in print. */
#define BYTES_PER_POINT 40

typedef struct {
    const feature *item;
    double size;
} ranked;

static int by_size_descending(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    if (a->size != b->size) return a->size < b->size ? 1 : -1;
    return (a->item > b->item) - (a->item < b->item);
}

static bool is_scalar(const json_t *value) {
    return !json_is_object(value) && !json_is_array(value);
}

static size_t weight_in_points(const feature_list *list, const feature *item) {
    size_t bytes = 0;
    const char *key;
    json_t *value;
    json_object_foreach(item->properties, key, value) bytes +=
        strlen(key) + json_string_length(value) + strlen("\"\":\"\",");
    return GEOSGetNumCoordinates_r(list->geos, item->geometry) + bytes / BYTES_PER_POINT;
}

/* Marks the features that fit, the largest first, since the floor is among those. */
static bool choose(feature_list *list, bool *is_shown) {
    ranked *order = malloc((list->count + 1) * sizeof *order);
    if (!job_allocated(list->job, order)) return false;
    size_t count = 0, shown = 0, points = 0;
    for (const feature *item = list->features; item < list->features + list->count; item++)
        if (item->number && feature_counts(list, item, ROLE_ANY))
            order[count++] = (ranked){item, extent_size(feature_extent(list, item))};
    qsort(order, count, sizeof *order, by_size_descending);
    for (size_t i = 0; i < count && shown < MAX_FEATURES; i++) {
        size_t weight = weight_in_points(list, order[i].item);
        if (points + weight > MAX_POINTS) continue;
        points += weight;
        shown++;
        is_shown[order[i].item - list->features] = true;
    }
    list->job->result->omitted_features = count - shown;
    free(order);
    return true;
}

static bool add_line(feature_list *list, const GEOSGeometry *line, size_t size, json_t *lines) {
    json_t *points = job_add_array(list->job, lines);
    for (size_t i = 0; points && i < size; i++) {
        rvg_point point = line_point(list, line, i);
        if (!job_allocated(list->job,
                           !json_array_append_new(points, json_pack("[ff]", point.x, point.y))))
            return false;
    }
    return points;
}

static bool add_element(feature_list *list, const GEOSGeometry *element, void *entry) {
    int type = GEOSGeomTypeId_r(list->geos, element);
    if (type != GEOS_POLYGON)
        return type == GEOS_POINT ||
               add_line(list, element, line_size(list, element), json_object_get(entry, "lines"));
    json_t *rings = job_add_array(list->job, json_object_get(entry, "polygons"));
    for (int i = 0; rings && i < element_line_count(list, element); i++) {
        const GEOSGeometry *ring = element_line(list, element, i);
        size_t size = line_size(list, ring);
        if (size && !add_line(list, ring, size - 1, rings)) return false;
    }
    return rings;
}

static bool add_feature(feature_list *list, const feature *item, json_t *features) {
    const char *role = item->role == ROLE_BOUNDARY   ? "boundary"
                       : item->role == ROLE_OBSTACLE ? "obstacle"
                                                     : "ignored";
    json_t *entry = json_pack("{sI s{} ss s[] s[]}", "index", (json_int_t)item->number,
                              "properties", "role", role, "polygons", "lines");
    if (!job_allocated(list->job, !json_array_append_new(features, entry))) return false;
    const char *key;
    json_t *value;
    json_object_foreach(item->properties, key, value) {
        if (is_scalar(value) &&
            !job_set(list->job, json_object_get(entry, "properties"), key, json_incref(value)))
            return false;
    }
    return geometry_visit(list, item->geometry, add_element, entry);
}

bool preview_write(feature_list *list) {
    json_t *features = json_array();
    bool *is_shown = calloc(list->count + 1, sizeof *is_shown);
    bool written = job_allocated(list->job, features && is_shown) && choose(list, is_shown);
    for (size_t i = 0; written && i < list->count; i++)
        written = !is_shown[i] || add_feature(list, &list->features[i], features);
    free(is_shown);
    if (written)
        list->job->result->features = features;
    else
        json_decref(features);
    return written;
}
