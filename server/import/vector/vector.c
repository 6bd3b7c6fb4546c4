#include "server/import/vector/vector.h"

#include "server/import/options.h"
#include "server/import/vector/boundary.h"
#include "server/import/vector/projection.h"
#include "server/import/vector/repair.h"
#include "server/import/vector/roles.h"
#include "server/import/vector/shapes.h"

#define DEFAULT_LINE_WIDTH 0.01

static bool repair_all(feature_list *list, size_t *work) {
    size_t repaired = 0;
    for (feature *item = list->features; item < list->features + list->count; item++) {
        if (item->role == ROLE_BOUNDARY && !boundary_close_lines(list, item)) return false;
        if (item->role != ROLE_LEFT_OUT && !repair_feature(list, item, work, &repaired))
            return false;
    }
    return repaired < 2 || job_warn(list->job, "map: %zu features in all were repaired", repaired);
}

static bool require_shape(const feature_list *list) {
    return extent_size(features_extent(list, ROLE_KEPT)) > 0 ||
           job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                    "no polygon or line is left, as an obstacle or as the boundary");
}

static bool write_obstacles(feature_list *list) {
    import_job *job = list->job;
    shape_writer writer = {.line_width = DEFAULT_LINE_WIDTH};
    if (!option_length(job, PART_LINE_WIDTH, false, &writer.line_width)) return false;
    for (const feature *item = list->features; item < list->features + list->count; item++) {
        writer.name = json_string_value(json_object_get(item->properties, "name"));
        if (item->role == ROLE_OBSTACLE && !shapes_write_obstacles(list, item->geometry, &writer))
            return false;
    }
    if (writer.lines && !job->values[PART_LINE_WIDTH] &&
        !job_warn(job, "map: lines (%zu) became walls %g thick; line_width changes that",
                  writer.lines, writer.line_width))
        return false;
    return !writer.points ||
           job_warn(job, "map: points (%zu) were left out, since they have no size", writer.points);
}

/* An outline taken for an obstacle leaves no free space inside the building. */
static bool warn_of_outline(feature_list *list) {
    extent box = features_extent(list, ROLE_OBSTACLE);
    double most = 0.5 * (box.high.x - box.low.x) * (box.high.y - box.low.y), area;
    for (const feature *item = list->features; item < list->features + list->count; item++)
        if (item->role == ROLE_OBSTACLE &&
            GEOSGetNumGeometries_r(list->geos, item->geometry) == 1 &&
            GEOSArea_r(list->geos, item->geometry, &area) && area > most)
            return job_warn(list->job,
                            "map: feature %zu is an obstacle that covers most of the map; if it is "
                            "the floor, say --boundary %zu (over HTTP, -F boundary=%zu)",
                            item->number, item->number, item->number);
    return true;
}

static bool convert(feature_list *list) {
    if (list->count == 0)
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "it has no geometry");
    size_t work = 0;
    return roles_assign(list) && require_shape(list) && projection_apply(list) &&
           repair_all(list, &work) && write_obstacles(list) && boundary_write(list, &work) &&
           (list->job->values[PART_BOUNDARY] || warn_of_outline(list));
}

bool vector_import_geojson(import_job *job, json_t *json) {
    feature_list list;
    bool imported =
        features_open(&list, job) && features_read_geojson(&list, json) && convert(&list);
    features_close(&list);
    return imported;
}

bool vector_import_wkt(import_job *job, const char *text) {
    feature_list list;
    bool imported = features_open(&list, job) && features_read_wkt(&list, text) && convert(&list);
    features_close(&list);
    return imported;
}
