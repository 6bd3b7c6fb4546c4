#include "server/import/vector/boundary.h"

#include <math.h>
#include <stdlib.h>

#include "server/import/options.h"
#include "server/import/vector/repair.h"
#include "server/import/vector/shapes.h"

typedef struct {
    GEOSGeometry **members;
    size_t count;
} polygon_list;

static bool add_polygon(feature_list *list, const GEOSGeometry *element, void *context) {
    polygon_list *all = context;
    GEOSContextHandle_t geos = list->geos;
    GEOSGeometry *polygon = NULL;
    if (GEOSGeomTypeId_r(geos, element) == GEOS_POLYGON) {
        polygon = GEOSGeom_clone_r(geos, element);
    } else if (line_size(list, element) >= 4 && GEOSisClosed_r(geos, element) == 1) {
        GEOSCoordSequence *points =
            GEOSCoordSeq_clone_r(geos, GEOSGeom_getCoordSeq_r(geos, element));
        GEOSGeometry *ring = points ? GEOSGeom_createLinearRing_r(geos, points) : NULL;
        polygon = ring ? GEOSGeom_createPolygon_r(geos, ring, NULL, 0) : NULL;
    } else {
        return true;
    }
    if (polygon) all->members[all->count++] = polygon;
    return features_check(list, 0, polygon);
}

/* The polygons and closed lines of the boundary features in a range, as a collection. */
static GEOSGeometry *gather(feature_list *list, const feature *first, const feature *end) {
    size_t points = 0;
    for (const feature *item = first; item < end; item++)
        points += GEOSGetNumCoordinates_r(list->geos, item->geometry);
    polygon_list all = {calloc(points / 3 + 1, sizeof(GEOSGeometry *)), 0};
    bool gathered = job_allocated(list->job, all.members);
    for (const feature *item = first; gathered && item < end; item++)
        gathered =
            item->role != ROLE_BOUNDARY || features_visit(list, item->geometry, add_polygon, &all);
    if (gathered && all.count == 0)
        gathered = job_fail(list->job, IMPORT_BAD_MAP, PART_BOUNDARY,
                            "it must be a polygon with some area, or a closed line");
    while (!gathered && all.count > 0) GEOSGeom_destroy_r(list->geos, all.members[--all.count]);
    GEOSGeometry *collection =
        gathered ? features_collect(list, GEOS_GEOMETRYCOLLECTION, all.members, all.count) : NULL;
    free(all.members);
    return collection;
}

bool boundary_close_lines(feature_list *list, feature *item) {
    GEOSGeometry *polygons = gather(list, item, item + 1);
    if (!polygons) return false;
    GEOSGeom_destroy_r(list->geos, item->geometry);
    item->geometry = polygons;
    return true;
}

/* An environment's boundary is one ring. What lies inside it, yet not in the area, is blocked. */
static bool write_area(feature_list *list, const GEOSGeometry *area) {
    GEOSContextHandle_t geos = list->geos;
    json_t *boundary = job_boundary(list->job);
    if (GEOSGeomTypeId_r(geos, area) == GEOS_POLYGON) {
        bool written = shapes_write_ring(list, element_line(list, area, 0), boundary);
        for (int i = 1; written && i < element_line_count(list, area); i++) {
            json_t *rings = json_array(), *points = job_add_array(list->job, rings);
            written = points && shapes_write_ring(list, element_line(list, area, i), points) &&
                      job_add_obstacle(list->job, rings, NULL);
            json_decref(rings);
        }
        return written;
    }
    GEOSGeometry *box = GEOSEnvelope_r(geos, area);
    GEOSGeometry *between = box ? GEOSDifference_r(geos, box, area) : NULL;
    bool written = features_check(list, 0, between) &&
                   shapes_write_ring(list, element_line(list, box, 0), boundary) &&
                   shapes_write_obstacles(list, between, &(shape_writer){.name = "outside"});
    GEOSGeom_destroy_r(geos, between);
    GEOSGeom_destroy_r(geos, box);
    return written;
}

static bool write_features(feature_list *list, size_t *work) {
    const feature *first = list->features;
    while (first->role != ROLE_BOUNDARY) first++;
    GEOSGeometry *polygons = gather(list, first, list->features + list->count), *area = NULL;
    bool written = polygons && repair_is_affordable(list, polygons, first->number, work);
    if (written) area = GEOSUnaryUnion_r(list->geos, polygons);
    written = written && features_check(list, 0, area) && write_area(list, area);
    GEOSGeom_destroy_r(list->geos, area);
    GEOSGeom_destroy_r(list->geos, polygons);
    return written;
}

/* By default the robot has room to drive round the outermost obstacles, and to turn there. */
static bool write_box(feature_list *list) {
    import_job *job = list->job;
    extent box = features_extent(list, ROLE_OBSTACLE);
    double margin = fmax(2 * job->robot_diameter, extent_size(box) / 20);
    if (!option_length(job, PART_MARGIN, true, &margin)) return false;
    rvg_point low = {box.low.x - margin, box.low.y - margin};
    rvg_point high = {box.high.x + margin, box.high.y + margin};
    const rvg_point corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    return job_add_points(job, job_boundary(job), (rvg_ring){corners, 4}) &&
           (job->values[PART_MARGIN] ||
            job_warn(job,
                     "boundary: none was chosen, so it is a box with a margin of %.3g round the "
                     "obstacles",
                     margin));
}

bool boundary_write(feature_list *list, size_t *work) {
    return list->job->values[PART_BOUNDARY] ? write_features(list, work) : write_box(list);
}
