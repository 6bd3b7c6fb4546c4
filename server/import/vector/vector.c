#include "server/import/vector/vector.h"

#include "server/import/gdal/gdal.h"
#include "server/import/options.h"
#include "server/import/vector/boundary.h"
#include "server/import/vector/floor.h"
#include "server/import/vector/preview.h"
#include "server/import/vector/projection.h"
#include "server/import/vector/repair.h"
#include "server/import/vector/roles.h"
#include "server/import/vector/shapes.h"
#include "server/import/vector/units.h"

/* In map units: thin enough to leave a door its width, and far above any rounding. */
#define DEFAULT_LINE_WIDTH 0.01

static bool repair_all(feature_list *list) {
    size_t repaired = 0;
    for (feature *item = list->features; item < list->features + list->count; item++)
        if (item->role != ROLE_LEFT_OUT && !repair_feature(list, item, &repaired)) return false;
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
        writer.name = json_string_value(feature_property(item, "name"));
        writer.source = item;
        list->number = item->number;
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

bool vector_convert(feature_list *list) {
    if (list->count == 0)
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "it has no geometry");
    if (!units_apply(list)) return false;
    bool chosen = roles_assign(list) && require_shape(list);
    /* A preview shows the features in metres, even if the choice among them failed. */
    if (!chosen && list->job->request->wants_features) projection_apply(list);
    return chosen && projection_apply(list) && units_report(list) && floor_choose(list) &&
           boundary_close_lines(list) && repair_all(list) && floor_sort_outlines(list) &&
           write_obstacles(list) && boundary_write(list);
}

static bool read_features(feature_list *list, const char *text, json_t *json) {
    if (list->format == FORMAT_GEOJSON) return features_read_geojson(list, json);
    if (list->format == FORMAT_WKT) return features_read_wkt(list, text);
    return list->format == FORMAT_CSV ? features_read_csv(list, text)
                                      : features_read_with_gdal(list);
}

bool vector_import(import_job *job, map_format format, const char *text, json_t *json) {
    feature_list list;
    if (features_open(&list, job, format) && read_features(&list, text, json)) {
        vector_convert(&list);
        if (list.count && job->request->wants_features && job->status != IMPORT_CANCELLED)
            preview_write(&list);
    }
    features_close(&list);
    return job->status == IMPORT_OK;
}
