#include "server/import/vector/shapes.h"

#include <math.h>

#include "server/import/vector/curves.h"
#include "server/import/vector/geometry.h"

bool shapes_write_ring(feature_list *list, const GEOSGeometry *ring, json_t *points) {
    for (size_t i = 0, size = line_size(list, ring); i + 1 < size; i++)
        if (!job_add_point(list->job, points, line_point(list, ring, i))) return false;
    return true;
}

static bool write_polygon(feature_list *list, const GEOSGeometry *polygon, void *context) {
    const shape_writer *writer = context;
    json_t *rings = json_array();
    bool written = job_allocated(list->job, rings);
    for (int i = 0; written && i < element_line_count(list, polygon); i++) {
        const GEOSGeometry *ring = element_line(list, polygon, i);
        if (line_size(list, ring) == 0) continue;
        json_t *points = job_add_array(list->job, rings);
        written = points && shapes_write_ring(list, ring, points);
    }
    written = written && job_add_obstacle(list->job, rings, writer->name);
    json_decref(rings);
    return written;
}

/* A rectangle that reaches half the width past both ends, so that a line's segments overlap. */
static bool write_segment(import_job *job, rvg_point a, rvg_point b, double width,
                          const char *name) {
    double length = hypot(b.x - a.x, b.y - a.y);
    if (length == 0) return true;
    double x = (b.x - a.x) / length * width / 2;
    double y = (b.y - a.y) / length * width / 2;
    const rvg_point corners[] = {{a.x - x + y, a.y - y - x},
                                 {b.x + x + y, b.y + y - x},
                                 {b.x + x - y, b.y + y + x},
                                 {a.x - x - y, a.y - y + x}};
    json_t *rings = json_array(), *points = job_add_array(job, rings);
    bool written = points && job_add_points(job, points, (rvg_ring){corners, 4}) &&
                   job_add_obstacle(job, rings, name);
    json_decref(rings);
    return written;
}

static bool write_walls(feature_list *list, const GEOSGeometry *element, double margin,
                        shape_writer *writer) {
    double width = writer->line_width + 2 * margin;
    writer->lines++;
    for (int i = 0; i < element_line_count(list, element); i++) {
        const GEOSGeometry *line = element_line(list, element, i);
        for (size_t j = 1, size = line_size(list, line); j < size; j++)
            if (!write_segment(list->job, line_point(list, line, j - 1), line_point(list, line, j),
                               width, writer->name))
                return false;
    }
    return true;
}

static bool write_grown(feature_list *list, const GEOSGeometry *element, double margin,
                        shape_writer *writer) {
    if (!element_has_area(list, element)) {
        if (writer->source->half_width == 0) return write_walls(list, element, margin, writer);
        /* A line with a width of its own has mitred corners, as CAD programs draw it. */
        margin = fmax(margin, writer->line_width / 2);
    }
    if (margin == 0) return write_polygon(list, element, writer);
    GEOSGeometry *grown = curve_offset(list, element, margin);
    bool written = grown && geometry_visit(list, grown, write_polygon, writer);
    GEOSGeom_destroy_r(list->geos, grown);
    return written;
}

static bool write_element(feature_list *list, const GEOSGeometry *element, void *context) {
    shape_writer *writer = context;
    if (GEOSGeomTypeId_r(list->geos, element) == GEOS_POINT) {
        writer->points++;
        return true;
    }
    if (!writer->source) return write_polygon(list, element, writer);
    double margin;
    GEOSGeometry *simple = curve_simplify(list, writer->source, element, &margin);
    bool written = simple && write_grown(list, simple, margin, writer);
    GEOSGeom_destroy_r(list->geos, simple);
    return written && job_continues(list->job);
}

bool shapes_write_obstacles(feature_list *list, const GEOSGeometry *geometry,
                            shape_writer *writer) {
    return geometry_visit(list, geometry, write_element, writer);
}
