/* Halves the arcs of a DXF that are very slight or over a half circle, before GDAL makes chords.
 * A path is a run of vertices: an LWPOLYLINE, a POLYLINE's VERTEX records, or a path of a HATCH.
 * A vertex's bulge is the tangent of a quarter of the arc that leads to the next vertex. */
#include <math.h>

#include "server/import/gdal/dxf_groups.h"
#include "server/import/vector/curves.h"

/* A slighter arc is a rounding error: over 100 m it rises by 2 micrometres. GDAL would draw it
 * from a centre so far away that no digit is left. */
#define STRAIGHT_DEGREES 1e-5

enum { CLOSED_FLAG = 1, POLYLINE_PATH_FLAG = 2 };

typedef struct {
    group record;
    bool is_in_path, is_closed, has_first;
    rvg_point first, vertex;
} path_state;

static bool has_flag(group item, int flag) {
    return fmod(number_of(item), 2 * flag) >= flag;
}

static bool ends_path(group item) {
    return item.code == GROUP_RECORD
               ? !is_one_of(item, "VERTEX ")
               : item.code == GROUP_PATH_FLAGS || item.code == GROUP_HATCH_STYLE;
}

static double arc_degrees(group bulge) {
    return 4 * atan(fabs(number_of(bulge))) * 180 / M_PI;
}

static bool needs_split(group item) {
    double degrees = item.code == GROUP_BULGE ? arc_degrees(item) : 0;
    return degrees > 180 || (degrees > STRAIGHT_DEGREES && degrees <= 2 * CURVE_STEP_DEGREES);
}

static int count_splits(cursor in) {
    int count = 0;
    for (group item; next_group(&in, &item) && !ends_path(item);) count += needs_split(item);
    return count;
}

/* After the last vertex of an open path there is no arc, so it ends where it starts. */
static rvg_point arc_end(const path_state *path, cursor in) {
    for (group x, y; next_group(&in, &x) && !ends_path(x);)
        if (x.code == GROUP_X && next_group(&in, &y))
            return (rvg_point){number_of(x), number_of(y)};
    return path->is_closed ? path->first : path->vertex;
}

static void write_halves(const path_state *path, double bulge, cursor rest, buffer *copy) {
    rvg_point a = path->vertex, b = arc_end(path, rest);
    rvg_point middle = {(a.x + b.x + bulge * (b.y - a.y)) / 2,
                        (a.y + b.y - bulge * (b.x - a.x)) / 2};
    double half = a.x == b.x && a.y == b.y ? 0 : tan(atan(bulge) / 2);
    buffer_format(copy, "42\n%.17g\n%s10\n%.17g\n20\n%.17g\n42\n%.17g\n", half,
                  is_one_of(path->record, "VERTEX ") ? "0\nVERTEX\n" : "", middle.x, middle.y,
                  half);
}

static void track_path(path_state *path, group item, cursor rest) {
    if (item.code == GROUP_RECORD && is_one_of(item, "VERTEX ")) {
        path->record = item;
        path->is_in_path = true;
    } else if (item.code == GROUP_RECORD) {
        bool is_closed = has_flag(find_member(rest, GROUP_FLAGS), CLOSED_FLAG);
        *path = (path_state){
            .record = item, .is_in_path = is_one_of(item, "LWPOLYLINE "), .is_closed = is_closed};
    } else if (ends_path(item) && is_one_of(path->record, "HATCH ")) {
        bool is_polyline = item.code == GROUP_PATH_FLAGS && has_flag(item, POLYLINE_PATH_FLAG);
        *path = (path_state){.record = path->record, .is_in_path = is_polyline, .is_closed = true};
    } else if (path->is_in_path && item.code == GROUP_X) {
        path->vertex.x = number_of(item);
    } else if (path->is_in_path && item.code == GROUP_Y) {
        path->vertex.y = number_of(item);
        if (!path->has_first) path->first = path->vertex;
        path->has_first = true;
    }
}

void dxf_split_arcs(const char *text, buffer *copy) {
    path_state path = {0};
    cursor in = {text, 1};
    bool is_counted = false, is_split = false; /* a repeat would look ahead again */
    for (group item; next_group(&in, &item);) {
        track_path(&path, item, in);
        is_counted &= !ends_path(item);
        is_split &= item.code != GROUP_X;
        if (path.is_in_path && !is_counted &&
            (item.code == GROUP_VERTEX_COUNT || item.code == GROUP_PATH_SIZE)) {
            buffer_format(copy, "%ld\n%.0f\n", item.code, number_of(item) + count_splits(in));
            is_counted = true;
        } else if (path.is_in_path && !is_split && needs_split(item)) {
            write_halves(&path, number_of(item), in, copy);
            is_split = true;
        } else if (path.is_in_path && item.code == GROUP_BULGE &&
                   arc_degrees(item) <= STRAIGHT_DEGREES) {
            buffer_text(copy, "42\n0\n");
        } else {
            write_group(copy, item);
        }
    }
}
