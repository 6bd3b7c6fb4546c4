/* The footprint that a VDA 5050 factsheet's 2D envelopes give. */
#include <stdlib.h>

#include "server/import/robot/description.h"
#include "server/import/vector/geometry.h"
#include "server/import/zone_set.h"

static double ring_area(rvg_ring ring) {
    double twice = 0;
    for (size_t i = 0; i < ring.count; i++) {
        rvg_point a = ring.points[i], b = ring.points[(i + 1) % ring.count];
        twice += a.x * b.y - a.y * b.x;
    }
    return fabs(twice) / 2;
}

/* Makes the largest envelope the footprint, and adds each one's outline to the list. */
static bool read_largest(feature_list *list, const json_t *envelopes, robot_description *robot,
                         geometry_list *outlines, const char **name) {
    for (size_t i = 0; i < json_array_size(envelopes); i++) {
        const json_t *envelope = json_array_get(envelopes, i);
        const json_t *vertices = factsheet_member(envelope, "polygonPoints", "vertices");
        if (json_array_size(vertices) < 3) continue; /* a placeholder */
        rvg_ring ring;
        if (!vda_read_vertices(list->job, PART_ROBOT_FILE, "an envelope", vertices, &ring))
            return false;
        double area = ring_area(ring);
        bool added =
            area == 0 || geometries_add(list, outlines, geometry_make_line(list, ring, true));
        bool is_larger = area > ring_area(robot->footprint);
        free((void *)(is_larger ? robot->footprint : ring).points);
        if (is_larger) {
            robot->footprint = ring;
            *name = json_string_value(factsheet_member(envelope, "set", "envelope2dId"));
        }
        if (!added || !job_continues(list->job)) return false;
    }
    return true;
}

static bool holds_all(feature_list *list, rvg_ring footprint, const GEOSGeometry *outlines) {
    GEOSGeometry *ring = geometry_make_line(list, footprint, true);
    GEOSGeometry *area = ring ? line_to_polygon(list, ring) : NULL;
    const GEOSPreparedGeometry *prepared = area ? GEOSPrepare_r(list->geos, area) : NULL;
    bool holds = prepared && GEOSPreparedCovers_r(list->geos, prepared, outlines) == 1;
    GEOSPreparedGeom_destroy_r(list->geos, prepared);
    GEOSGeom_destroy_r(list->geos, area);
    GEOSGeom_destroy_r(list->geos, ring);
    return holds;
}

static bool take_hull(feature_list *list, const GEOSGeometry *outlines, rvg_ring *footprint) {
    GEOSGeometry *hull = features_checked(list, GEOSConvexHull_r(list->geos, outlines));
    if (!hull) return false;
    const GEOSGeometry *ring = element_line(list, hull, 0);
    size_t size = line_size(list, ring);
    rvg_point *points = calloc(size, sizeof *points);
    for (size_t i = 0; points && i < size; i++) points[i] = line_point(list, ring, i);
    GEOSGeom_destroy_r(list->geos, hull);
    if (!job_allocated(list->job, points)) return false;
    free((void *)footprint->points);
    *footprint = (rvg_ring){points, size - 1};
    return true;
}

/* The footprint must hold every envelope, such as one with a load and one without. */
static bool cover_envelopes(feature_list *list, geometry_list *outlines, const char *largest,
                            rvg_ring *footprint) {
    size_t count = outlines->count;
    GEOSGeometry *all = geometries_collect(list, outlines, GEOS_MULTILINESTRING);
    bool covered =
        all &&
        (holds_all(list, *footprint, all)
             ? job_warn(list->job,
                        "robot_file: of %zu envelopes, the largest is the footprint: \"%.60s\"",
                        count, largest ? largest : "")
             : take_hull(list, all, footprint) &&
                   job_warn(list->job,
                            "robot_file: none of its %zu envelopes holds the others, so the "
                            "footprint is their convex hull",
                            count));
    GEOSGeom_destroy_r(list->geos, all);
    return covered;
}

bool describe_from_envelopes(import_job *job, const json_t *envelopes, robot_description *robot) {
    feature_list list;
    geometry_list outlines = {0};
    const char *largest = NULL;
    if (features_open(&list, job, 0) &&
        read_largest(&list, envelopes, robot, &outlines, &largest) && outlines.count > 1)
        cover_envelopes(&list, &outlines, largest, &robot->footprint);
    geometries_free(&list, &outlines);
    features_close(&list);
    return job->status == IMPORT_OK;
}
