#include "server/import/vector/boundary.h"

#include <math.h>

#include "server/import/options.h"
#include "server/import/vector/curves.h"
#include "server/import/vector/geometry.h"
#include "server/import/vector/repair.h"
#include "server/import/vector/shapes.h"

/* In map units. The ends of separate lines meet if they round to the same point of this grid. */
#define JOINT_GRID 1e-6
/* What separate lines enclose must span this share of them; less is a pillar in an open outline. */
#define MIN_ENCLOSED_SPAN 0.5
/* Floors that share less of their area than this only meet at a seam. */
#define SEAM_SHARE 0.01
/* The default margin is at least the map's size over this, and this many turning diameters. */
#define SIZE_IN_MARGINS 20
#define MARGIN_IN_DIAMETERS 2

static bool refuse_shape(const feature_list *list) {
    return job_fail(list->job, IMPORT_BAD_MAP, PART_BOUNDARY,
                    "it must be a polygon with some area, or a closed line, or lines that meet end "
                    "to end with no gap for a door");
}

static bool add_polygon(feature_list *list, const GEOSGeometry *element, void *polygons) {
    if (GEOSGeomTypeId_r(list->geos, element) == GEOS_POLYGON)
        return geometries_add(list, polygons, GEOSGeom_clone_r(list->geos, element));
    /* A DXF's outlines are polygons already. Its other closed lines are the faces of a wall. */
    if (list->format == FORMAT_DXF && list->number) return true;
    if (line_size(list, element) < 4 || GEOSisClosed_r(list->geos, element) != 1) return true;
    return geometries_add(list, polygons, line_to_polygon(list, element));
}

static bool add_line(feature_list *list, const GEOSGeometry *element, void *lines) {
    return GEOSGeomTypeId_r(list->geos, element) == GEOS_POINT ||
           geometries_add(list, lines, GEOSGeom_clone_r(list->geos, element));
}

/* The floor must shrink by as much as any of the features that bound it would grow. */
static void take_margins(feature *floor, const feature *item) {
    floor->chord_error = fmax(floor->chord_error, item->chord_error);
    floor->half_width = fmax(floor->half_width, item->half_width);
}

/* Adds what the lines enclose as a feature of the boundary, if that is a floor. */
static bool add_enclosed(feature_list *list, geometry_list *lines, feature floor) {
    GEOSContextHandle_t geos = list->geos;
    GEOSGeometry *all = geometries_collect(list, lines, GEOS_GEOMETRYCOLLECTION), *noded = NULL;
    if (all && repair_is_affordable(list, all, list->number))
        noded = GEOSUnaryUnionPrec_r(geos, all, JOINT_GRID);
    GEOSGeometry *faces = noded ? GEOSPolygonize_r(geos, &(const GEOSGeometry *){noded}, 1) : NULL;
    bool added = features_checked(list, faces);
    if (added && extent_size(geometry_extent(list, faces)) >
                     MIN_ENCLOSED_SPAN * extent_size(geometry_extent(list, all))) {
        list->number = 0;
        floor.geometry = features_checked(list, GEOSUnaryUnion_r(geos, faces));
        added = floor.geometry && features_add(list, floor);
    }
    GEOSGeom_destroy_r(geos, faces);
    GEOSGeom_destroy_r(geos, noded);
    GEOSGeom_destroy_r(geos, all);
    return added;
}

/* Adds the feature to loose if it has no polygon or closed line. */
static bool close_feature(feature_list *list, feature *item, geometry_list *loose) {
    geometry_list polygons = {0};
    list->number = item->number;
    bool closed = geometry_visit(list, item->geometry, add_polygon, &polygons);
    if (closed && polygons.count == 0) {
        item->role = ROLE_OBSTACLE;
        closed = geometry_visit(list, item->geometry, add_line, loose);
    } else if (closed) {
        closed = feature_replace(list, item,
                                 geometries_collect(list, &polygons, GEOS_GEOMETRYCOLLECTION));
    }
    geometries_free(list, &polygons);
    return closed;
}

static bool has_floor(const feature_list *list) {
    return extent_size(features_extent(list, ROLE_BOUNDARY)) >= 0;
}

bool boundary_close_lines(feature_list *list) {
    geometry_list loose = {0};
    feature floor = {.role = ROLE_BOUNDARY};
    bool closed = true;
    for (feature *item = list->features; closed && item < list->features + list->count; item++) {
        if (item->role != ROLE_BOUNDARY) continue;
        closed = close_feature(list, item, &loose);
        if (item->role == ROLE_OBSTACLE) take_margins(&floor, item);
    }
    closed = closed && (loose.count == 0 || add_enclosed(list, &loose, floor));
    geometries_free(list, &loose);
    return closed && (!list->job->values[PART_BOUNDARY] || has_floor(list) || refuse_shape(list));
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

/* The polygons of the boundary features, as a collection, with the largest of their margins. */
static bool gather(feature_list *list, feature *floor) {
    geometry_list polygons = {0};
    bool gathered = true;
    for (const feature *item = list->features; gathered && item < list->features + list->count;
         item++) {
        if (item->role != ROLE_BOUNDARY) continue;
        gathered = geometry_visit(list, item->geometry, add_polygon, &polygons);
        take_margins(floor, item);
        if (!floor->number) floor->number = item->number;
    }
    if (gathered) floor->geometry = geometries_collect(list, &polygons, GEOS_GEOMETRYCOLLECTION);
    geometries_free(list, &polygons);
    return floor->geometry;
}

/* One floor fills the voids of another that lies over it. */
static bool warn_of_overlap(feature_list *list, const GEOSGeometry *parts,
                            const GEOSGeometry *joined) {
    double sum = 0, area = 0;
    GEOSArea_r(list->geos, parts, &sum);
    GEOSArea_r(list->geos, joined, &area);
    return sum <= (1 + SEAM_SHARE) * area ||
           job_warn(list->job,
                    "boundary: its features overlap, and all of them are floor. If they are "
                    "levels of a building, choose one with select or exclude, such as level=2");
}

static bool write_shrunk(feature_list *list, const feature *floor, const GEOSGeometry *joined) {
    double margin = 0;
    GEOSGeometry *simple = curve_simplify(list, floor, joined, &margin);
    GEOSGeometry *shrunk = simple && margin > 0 ? curve_offset(list, simple, -margin) : NULL;
    const GEOSGeometry *area = margin > 0 ? shrunk : simple;
    bool written =
        area && (!GEOSisEmpty_r(list->geos, area) || refuse_shape(list)) && write_area(list, area);
    GEOSGeom_destroy_r(list->geos, shrunk);
    GEOSGeom_destroy_r(list->geos, simple);
    return written;
}

static bool write_features(feature_list *list) {
    feature floor = {0};
    GEOSGeometry *joined = NULL;
    list->number = 0;
    if (gather(list, &floor) && repair_is_affordable(list, floor.geometry, floor.number))
        joined = features_checked(list, GEOSUnaryUnion_r(list->geos, floor.geometry));
    bool written = joined && warn_of_overlap(list, floor.geometry, joined) &&
                   write_shrunk(list, &floor, joined);
    GEOSGeom_destroy_r(list->geos, joined);
    GEOSGeom_destroy_r(list->geos, floor.geometry);
    return written;
}

/* An outline taken for an obstacle leaves no free space inside the building. */
static bool warn_of_outline(feature_list *list, extent box) {
    double half = (box.high.x - box.low.x) * (box.high.y - box.low.y) / 2, area;
    for (const feature *item = list->features; item < list->features + list->count; item++)
        if (item->role == ROLE_OBSTACLE &&
            GEOSGetNumGeometries_r(list->geos, item->geometry) == 1 &&
            GEOSArea_r(list->geos, item->geometry, &area) && area > half)
            return job_warn(list->job,
                            "map: feature %zu is an obstacle that covers most of the map; if it is "
                            "the floor, say --boundary %zu (over HTTP, -F boundary=%zu)",
                            item->number, item->number, item->number);
    return true;
}

/* By default the robot has room to drive round the outermost obstacles, and to turn there. */
static bool write_box(feature_list *list) {
    import_job *job = list->job;
    extent box = features_extent(list, ROLE_OBSTACLE);
    double margin =
        fmax(MARGIN_IN_DIAMETERS * job->robot_diameter, extent_size(box) / SIZE_IN_MARGINS);
    if (!option_length(job, PART_MARGIN, true, &margin)) return false;
    rvg_point low = {box.low.x - margin, box.low.y - margin};
    rvg_point high = {box.high.x + margin, box.high.y + margin};
    const rvg_point corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    return job_add_points(job, job_boundary(job), (rvg_ring){corners, 4}) &&
           (job->values[PART_MARGIN] ||
            job_warn(job,
                     "boundary: none was chosen, so it is a box with a margin of %.3g round the "
                     "obstacles",
                     margin)) &&
           warn_of_outline(list, box);
}

bool boundary_write(feature_list *list) {
    return list->job->values[PART_BOUNDARY] || has_floor(list) ? write_features(list)
                                                               : write_box(list);
}
