#include "server/import/vector/shapes.h"

#include <math.h>

bool shapes_write_ring(feature_list *list, const GEOSGeometry *ring, json_t *points) {
    for (size_t i = 0, size = line_size(list, ring); i + 1 < size; i++)
        if (!job_add_point(list->job, points, line_point(list, ring, i))) return false;
    return true;
}

static bool write_polygon(feature_list *list, const GEOSGeometry *polygon,
                          const shape_writer *writer) {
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
static bool write_segment(import_job *job, rvg_point a, rvg_point b, const shape_writer *writer) {
    double length = hypot(b.x - a.x, b.y - a.y);
    if (length == 0) return true;
    double x = (b.x - a.x) / length * writer->line_width / 2;
    double y = (b.y - a.y) / length * writer->line_width / 2;
    const rvg_point corners[] = {{a.x - x + y, a.y - y - x},
                                 {b.x + x + y, b.y + y - x},
                                 {b.x + x - y, b.y + y + x},
                                 {a.x - x - y, a.y - y + x}};
    json_t *rings = json_array(), *points = job_add_array(job, rings);
    bool written = points && job_add_points(job, points, (rvg_ring){corners, 4}) &&
                   job_add_obstacle(job, rings, writer->name);
    json_decref(rings);
    return written;
}

static bool write_element(feature_list *list, const GEOSGeometry *element, void *context) {
    shape_writer *writer = context;
    int type = GEOSGeomTypeId_r(list->geos, element);
    if (type == GEOS_POLYGON) return write_polygon(list, element, writer);
    ++*(type == GEOS_POINT ? &writer->points : &writer->lines);
    for (size_t i = 1, size = line_size(list, element); i < size; i++)
        if (!write_segment(list->job, line_point(list, element, i - 1),
                           line_point(list, element, i), writer))
            return false;
    return true;
}

bool shapes_write_obstacles(feature_list *list, const GEOSGeometry *geometry,
                            shape_writer *writer) {
    return features_visit(list, geometry, write_element, writer);
}
