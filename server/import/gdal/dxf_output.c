#include "server/import/gdal/dxf_output.h"

void dxf_write_number(buffer *text, long code, double number) {
    buffer_format(text, "%ld\n%.17g\n", code, number);
}

void dxf_write_flat_points(buffer *text, const point3 *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        buffer_format(text, "10\n%.17g\n20\n%.17g\n", points[i].x, points[i].y);
}

/* The end of an old polyline's record, and its vertices. */
static void write_spatial_points(buffer *text, const point3 *points, size_t count) {
    dxf_write_number(text, GROUP_FLAGS, SPATIAL_FLAG);
    for (size_t i = 0; i < count; i++) {
        buffer_text(text, "0\nVERTEX\n");
        dxf_write_flat_points(text, points + i, 1);
        dxf_write_number(text, GROUP_Z, points[i].z);
    }
    buffer_text(text, "0\nSEQEND\n");
}

static void write_ruler(entity_writer *out) {
    static const point3 points[RULER_POINTS] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    buffer_text(out->text, "0\nPOLYLINE\n8\n" RULER_LAYER "\n");
    write_spatial_points(out->text, points, RULER_POINTS);
    out->needs_ruler = false;
}

void dxf_write_head(entity_writer *out, const char *type, cursor members, dxf_note note,
                    bool is_in_plane) {
    bool has_note = note.chord_error > 0 || note.width > 0 || note.is_face;
    if (has_note && out->needs_ruler) write_ruler(out);
    buffer_format(out->text, "0\n%s\n", type);
    if (has_note)
        buffer_format(out->text, NOTE_GROUP "\n" NOTE_MARK "%.17g %.17g %s\n", note.chord_error,
                      note.width, note.is_face ? FACE_MARK : "");
    for (group item; next_group(&members, &item);)
        if (item.code == GROUP_LAYER || item.code == GROUP_PAPER_SPACE ||
            (is_in_plane && is_coordinate_of(item.code, GROUP_NORMAL_X)))
            write_group(out->text, item);
}

void dxf_write_chain(entity_writer *out, const chain *line, cursor members, dxf_note note,
                     bool is_in_plane) {
    const point3 *points = chain_points(line);
    size_t count = chain_size(line);
    if (count < 2) return;
    bool is_level = true;
    for (size_t i = 1; i < count; i++) is_level &= is_in_plane || points[i].z == points->z;
    dxf_write_head(out, is_level ? "LWPOLYLINE" : "POLYLINE", members, note, is_in_plane);
    if (is_level) {
        dxf_write_number(out->text, GROUP_ELEVATION, points->z);
        dxf_write_number(out->text, GROUP_VERTEX_COUNT, (double)count);
    }
    (is_level ? dxf_write_flat_points : write_spatial_points)(out->text, points, count);
}
