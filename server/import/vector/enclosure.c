/* The rings cut the plane into faces. A face is free only if it lies in the outer ring and in just
 * one other, which is a true hole: smaller than the outer ring, and nearly all inside it.
 * A DXF's hatch has no single outer ring, so there an island of any ring is free too. */
#include "server/import/vector/enclosure.h"

#include <stdlib.h>

/* The share of a true hole that lies in the outer ring. The rest is a slip of the digitiser. */
#define HOLE_SHARE_INSIDE 0.9
#define NO_HOLE 0

typedef struct {
    const GEOSGeometry *line;
    extent box;
    double area, area_in_outer; /* of the faces in it */
    int depth;                  /* the fewest rings round any of those; 0 before the first */
} ring_tally;

/* By the even-odd rule. */
static bool ring_contains(const feature_list *list, const ring_tally *ring, rvg_point point) {
    if (point.x < ring->box.low.x || point.x > ring->box.high.x || point.y < ring->box.low.y ||
        point.y > ring->box.high.y)
        return false;
    bool inside = false;
    size_t size = line_size(list, ring->line);
    rvg_point a = size ? line_point(list, ring->line, 0) : point;
    for (size_t i = 1; i < size; i++) {
        rvg_point b = line_point(list, ring->line, i);
        if ((a.y > point.y) != (b.y > point.y))
            inside ^= point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y);
        a = b;
    }
    return inside;
}

typedef struct {
    rvg_point point; /* inside it */
    int depth;       /* how many rings go round it */
    int hole;        /* the one that may make it free */
} face_tally;

/* Adds a face to the tallies of the rings round it. around has room for the places of all. */
static bool tally_face(feature_list *list, const GEOSGeometry *face, ring_tally *rings, int count,
                       int *around, face_tally *tally) {
    GEOSGeometry *inner = features_checked(list, GEOSPointOnSurface_r(list->geos, face));
    if (!inner) return false;
    tally->point = line_point(list, inner, 0);
    GEOSGeom_destroy_r(list->geos, inner);
    double area = 0;
    GEOSArea_r(list->geos, face, &area);
    for (int i = 0; i < count; i++)
        if (ring_contains(list, &rings[i], tally->point)) around[tally->depth++] = i;
    bool in_outer = tally->depth > 0 && around[0] == 0;
    for (int i = 0; i < tally->depth; i++) {
        ring_tally *ring = &rings[around[i]];
        ring->area += area;
        ring->area_in_outer += in_outer ? area : 0;
        if (ring->depth == 0 || tally->depth < ring->depth) ring->depth = tally->depth;
    }
    tally->hole = in_outer && tally->depth == 2 ? around[1] : NO_HOLE;
    return job_continues(list->job);
}

/* An even number of rings go round an island, and just one of them lies wholly that deep. Where two
 * rings overlap, neither does; where one is drawn twice, both do. */
static bool is_island(const feature_list *list, const ring_tally *rings, int count,
                      face_tally face) {
    if (list->format != FORMAT_DXF || face.depth % 2) return false;
    int innermost = 0;
    for (int i = 0; i < count; i++)
        innermost += rings[i].depth == face.depth && ring_contains(list, &rings[i], face.point);
    return innermost == 1;
}

static bool is_true_hole(const ring_tally *rings, int hole) {
    return hole != NO_HOLE && rings[hole].area < rings[0].area &&
           rings[hole].area_in_outer >= HOLE_SHARE_INSIDE * rings[hole].area;
}

static bool add_blocked_faces(feature_list *list, const GEOSGeometry *polygon,
                              const GEOSGeometry *faces, geometry_list *blocked) {
    int ring_count = element_line_count(list, polygon),
        count = GEOSGetNumGeometries_r(list->geos, faces);
    ring_tally *rings = calloc(ring_count, sizeof *rings);
    face_tally *tallies = calloc(count + 1, sizeof *tallies);
    int *around = calloc(ring_count, sizeof *around);
    bool added = job_allocated(list->job, rings && tallies && around);
    for (int i = 0; added && i < ring_count; i++) {
        rings[i].line = element_line(list, polygon, i);
        rings[i].box = geometry_extent(list, rings[i].line);
    }
    /* With no other ring, every face is blocked. */
    for (int i = 0; added && ring_count > 1 && i < count; i++)
        added = tally_face(list, GEOSGetGeometryN_r(list->geos, faces, i), rings, ring_count,
                           around, &tallies[i]);
    for (int i = 0; added && i < count; i++) {
        bool is_free = is_true_hole(rings, tallies[i].hole) ||
                       (ring_count > 1 && is_island(list, rings, ring_count, tallies[i]));
        added =
            job_continues(list->job) &&
            (is_free || geometries_add(list, blocked,
                                       GEOSGeom_clone_r(list->geos,
                                                        GEOSGetGeometryN_r(list->geos, faces, i))));
    }
    free(around);
    free(tallies);
    free(rings);
    return added;
}

/* The rings as lines that meet only at their ends. */
static GEOSGeometry *node_rings(feature_list *list, const GEOSGeometry *polygon) {
    GEOSGeometry *rings = GEOSBoundary_r(list->geos, polygon);
    GEOSGeometry *noded = rings ? GEOSUnaryUnion_r(list->geos, rings) : NULL;
    GEOSGeom_destroy_r(list->geos, rings);
    return features_checked(list, noded);
}

/* A face with no width to speak of is kept as a part of its own too, and so becomes a wall. */
static bool add_sliver(feature_list *list, const GEOSGeometry *face, void *parts) {
    return element_has_area(list, face) ||
           geometries_add(list, parts, GEOSGeom_clone_r(list->geos, face));
}

bool enclosure_add(feature_list *list, const GEOSGeometry *polygon, geometry_list *parts) {
    GEOSGeometry *lines = node_rings(list, polygon), *faces = NULL, *area = NULL;
    if (lines)
        faces =
            features_checked(list, GEOSPolygonize_r(list->geos, &(const GEOSGeometry *){lines}, 1));
    geometry_list blocked = {0};
    if (faces && geometry_visit(list, faces, add_sliver, parts) &&
        add_blocked_faces(list, polygon, faces, &blocked))
        area = geometries_union(list, &blocked);
    bool added =
        geometries_add(list, parts, area) &&
        geometries_add(list, parts,
                       GEOSisEmpty_r(list->geos, area) ? GEOSGeom_clone_r(list->geos, lines)
                                                       : GEOSDifference_r(list->geos, lines, area));
    geometries_free(list, &blocked);
    GEOSGeom_destroy_r(list->geos, faces);
    GEOSGeom_destroy_r(list->geos, lines);
    return added;
}
