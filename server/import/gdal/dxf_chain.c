#include "server/import/gdal/dxf_chain.h"

#include <math.h>

#include "server/import/vector/curves.h"

/* Keeps a slight arc close to its chords, since its whole polyline grows by their error. */
#define MIN_CHORDS 8
/* A smaller bulge is a rounding error: over 100 m its arc rises by 5 micrometres. */
#define STRAIGHT_BULGE 1e-7
/* In radians. Files round 2 pi to as few as six decimals. */
#define SAME_ANGLE 1e-6

point3 member_point(cursor members, long code) {
    return (point3){member_number(members, code, 0),
                    member_number(members, code + GROUP_Y - GROUP_X, 0),
                    member_number(members, code + GROUP_Z - GROUP_X, 0)};
}

point3 member_normal(cursor members) {
    point3 normal = member_point(members, GROUP_NORMAL_X);
    return point3_length(normal) > 0 ? point3_unit(normal) : (point3){0, 0, 1};
}

size_t chain_size(const chain *line) {
    return line->points.size / sizeof(point3);
}

point3 *chain_points(const chain *line) {
    return (point3 *)(void *)line->points.data;
}

bool chain_add(chain *line, point3 point) {
    buffer_add(&line->points, &point, sizeof point);
    return job_allocated(line->list->job, !line->points.failed) &&
           features_have_room(line->list, chain_size(line));
}

bool chain_add_points(chain *line, cursor members, long code) {
    for (run point; next_run(&members, code, &point);) {
        point3 next = member_point(point.members, code);
        next.x = number_of(point.head);
        if (!chain_add(line, next)) return false;
    }
    return true;
}

static point3 point_on(ellipse shape, double t) {
    double c = cos(t), s = sin(t);
    return (point3){shape.centre.x + c * shape.u.x + s * shape.v.x,
                    shape.centre.y + c * shape.u.y + s * shape.v.y,
                    shape.centre.z + c * shape.u.z + s * shape.v.z};
}

/* An ellipse is a squeezed circle, so its chords err no more than those of its longer axis's. */
static bool add_inner_points(chain *line, ellipse shape, double start, double sweep) {
    int chords = (int)fmax(ceil(fabs(sweep) / CURVE_STEP), MIN_CHORDS);
    double radius = fmax(point3_length(shape.u), point3_length(shape.v));
    line->chord_error = fmax(line->chord_error, curve_chord_error(radius, sweep / chords));
    for (int i = 1; i < chords; i++)
        if (!chain_add(line, point_on(shape, start + sweep * i / chords))) return false;
    return true;
}

bool chain_add_arc(chain *line, ellipse shape, double start, double end, bool is_clockwise) {
    double sweep = fmod(is_clockwise ? start - end : end - start, 2 * M_PI);
    if (sweep < 0) sweep += 2 * M_PI;
    bool is_whole =
        sweep > 2 * M_PI - SAME_ANGLE || (sweep < SAME_ANGLE && fabs(end - start) > M_PI);
    if (is_whole) sweep = 2 * M_PI;
    if (is_clockwise) sweep = -sweep;
    return chain_add(line, point_on(shape, start)) && add_inner_points(line, shape, start, sweep) &&
           chain_add(line, point_on(shape, is_whole ? start : end));
}

/* From the last point to end. The bulge is the tangent of a quarter of the arc, anticlockwise. */
static bool add_bulged(chain *line, point3 end, double bulge) {
    if (fabs(bulge) < STRAIGHT_BULGE) return chain_add(line, end);
    point3 start = chain_points(line)[chain_size(line) - 1];
    double dx = end.x - start.x, dy = end.y - start.y, aside = (1 / bulge - bulge) / 4;
    point3 u = {aside * dy - dx / 2, -aside * dx - dy / 2, 0};
    ellipse circle = {{start.x - u.x, start.y - u.y, start.z}, u, {-u.y, u.x, 0}};
    return add_inner_points(line, circle, 0, 4 * atan(bulge)) && chain_add(line, end);
}

bool chain_add_vertices(chain *line, cursor vertices, long code, double z, bool is_closed) {
    size_t first = chain_size(line);
    double bulge = 0;
    for (run vertex; next_run(&vertices, code, &vertex);) {
        if (code == GROUP_RECORD && has_flag(vertex.members, SPLINE_FRAME_FLAG)) continue;
        point3 point = {code == GROUP_X ? number_of(vertex.head)
                                        : member_number(vertex.members, GROUP_X, 0),
                        member_number(vertex.members, GROUP_Y, 0), z};
        if (!add_bulged(line, point, bulge)) return false;
        bulge = member_number(vertex.members, GROUP_BULGE, 0);
    }
    return !is_closed || chain_size(line) == first ||
           add_bulged(line, chain_points(line)[first], bulge);
}
