#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/gdal/dxf.h"
#include "server/import/gdal/dxf_groups.h"
#include "server/import/gdal/dxf_note.h"
#include "server/text/scan.h"
#include "server/text/text.h"

/* The kinds of entity that a warning lists by name. */
#define MAX_UNREAD_KINDS 20
/* In bytes. GDAL refuses a line of over 512. */
#define MAX_NAME_SIZE 255

typedef struct {
    feature_list *list;
    dxf_drawing *drawing;
    buffer text;
    group section, block;
    bool has_ended; /* the section of entities */
    json_t *unread; /* how many entities of each kind GDAL will drop */
} rewriter;

/* An old polyline's vertices are records of their own. */
static dxf_note measure_polyline(cursor in) {
    dxf_note note = {0};
    for (group item;
         next_group(&in, &item) && (item.code != GROUP_RECORD || is_one_of(item, "VERTEX "));) {
        double size = fabs(number_of(item));
        if (item.code == GROUP_START_WIDTH || item.code == GROUP_END_WIDTH ||
            item.code == GROUP_WIDTH)
            note.width = fmax(note.width, size);
        if (item.code == GROUP_BULGE && size > 0) note.chords = CHORDS_OF_CIRCLES;
    }
    return note;
}

static void write_note(rewriter *out, group type, cursor members) {
    dxf_note note = {0};
    if (is_one_of(type, "LWPOLYLINE POLYLINE ")) note = measure_polyline(members);
    if (is_one_of(type, "HATCH ")) note.chords = CHORDS_OF_ANY_CURVE;
    if (is_one_of(type, "ARC CIRCLE ELLIPSE SPLINE HELIX ")) note.chords = CHORDS_ALL;
    if (note.chords != CHORDS_NONE || note.width > 0)
        buffer_format(&out->text, NOTE_GROUP "\n" NOTE_MARK "%d %.17g %.*s\n", (int)note.chords,
                      note.width, out->block.size < MAX_NAME_SIZE ? out->block.size : MAX_NAME_SIZE,
                      out->block.value);
}

/* Sets a number in an object to combine(the old one or 0, number). */
static bool update(import_job *job, json_t *object, group key, double (*combine)(double, double),
                   double number) {
    char *name = strndup(key.value, key.size);
    if (!name) return job_allocated(job, false);
    make_printable(name);
    bool set =
        job_set(job, object, name,
                json_real(combine(json_number_value(json_object_get(object, name)), number)));
    free(name);
    return set;
}

static double add(double a, double b) {
    return a + b;
}

static bool note_insert(rewriter *out, cursor members) {
    group x = find_member(members, GROUP_X_SCALE), y = find_member(members, GROUP_Y_SCALE);
    double x_scale = x.size ? fabs(number_of(x)) : 1, y_scale = y.size ? fabs(number_of(y)) : 1;
    double scale = fmax(x_scale, y_scale);
    out->drawing->stretches_blocks |= x_scale != y_scale;
    return update(out->list->job, out->drawing->block_scales, find_member(members, GROUP_NAME),
                  fmax, scale);
}

static bool is_annotation(group type) {
    return is_one_of(type,
                     "TEXT MTEXT DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION LEADER MLEADER "
                     "MULTILEADER TOLERANCE ACAD_TABLE POINT VIEWPORT XLINE RAY WIPEOUT IMAGE "
                     "OLE2FRAME OLEFRAME LIGHT PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY ");
}

static bool gdal_reads(group type, cursor members) {
    /* It cannot work out a spline from the points that it passes through. */
    if (is_one_of(type, "SPLINE "))
        return number_of(find_member(members, GROUP_CONTROL_POINTS)) > 0;
    return is_one_of(type,
                     "LINE LWPOLYLINE POLYLINE VERTEX SEQEND ARC CIRCLE ELLIPSE HELIX HATCH SOLID "
                     "TRACE 3DFACE MLINE INSERT ATTRIB ATTDEF BLOCK ENDBLK ENDSEC ");
}

/* An entity that must not count gets a type that GDAL does not know. */
static bool write_entity(rewriter *out, group type, cursor members) {
    buffer *text = &out->text;
    if (is_one_of(type, "ENDSEC ") && is_one_of(out->section, "ENTITIES ")) {
        buffer_text(text, "0\nPOINT\n8\n" LAST_ENTITY_LAYER "\n10\n0\n20\n0\n");
        out->has_ended = true;
    }
    if (!gdal_reads(type, members)) {
        buffer_text(text, "0\nIGNORED\n");
        return is_annotation(type) || json_object_size(out->unread) == MAX_UNREAD_KINDS ||
               update(out->list->job, out->unread, type, add, 1);
    }
    write_group(text, type);
    write_note(out, type, members);
    if (is_one_of(type, "BLOCK ")) out->block = find_member(members, GROUP_NAME);
    if (is_one_of(type, "ENDBLK ENDSEC ")) out->block.size = 0;
    return !is_one_of(type, "INSERT ") || note_insert(out, members);
}

/* By the value of $INSUNITS. Units that no floor is drawn in count as undeclared. */
static double metres_per_unit(double code) {
    static const double metres[] = {[1] = 0.0254,        [2] = 0.3048,         [3] = 1609.344,
                                    [4] = 0.001,         [5] = 0.01,           [6] = 1,
                                    [7] = 1000,          [9] = 0.0000254,      [10] = 0.9144,
                                    [13] = 0.000001,     [14] = 0.1,           [15] = 10,
                                    [16] = 100,          [21] = 1200.0 / 3937, [22] = 100.0 / 3937,
                                    [23] = 3600.0 / 3937};
    const size_t count = sizeof metres / sizeof *metres;
    return code >= 0 && code < (double)count ? metres[(size_t)code] : 0;
}

static bool rewrite_group(rewriter *out, group item, cursor rest) {
    bool is_record = item.code == GROUP_RECORD, written = true;
    if (is_record && is_one_of(out->section, "ENTITIES BLOCKS "))
        written = write_entity(out, item, rest) && job_continues(out->list->job);
    else if (item.code < GROUP_COMMENT)
        write_group(&out->text, item);
    if (is_record && is_one_of(item, "SECTION ")) out->section = find_member(rest, GROUP_NAME);
    if (is_record && is_one_of(item, "ENDSEC ")) out->section.size = 0;
    if (item.code == GROUP_VARIABLE && is_one_of(item, "$INSUNITS ") && next_group(&rest, &item))
        out->list->metres_per_unit = metres_per_unit(number_of(item));
    return written;
}

static bool rewrite(rewriter *out, const char *text) {
    import_job *job = out->list->job;
    cursor in = {text + strspn(text, "\r\n"), 1};
    for (group item; !out->has_ended && next_group(&in, &item);)
        if (!rewrite_group(out, item, in)) return false;
    if (!out->has_ended && in.at[strspn(in.at, WHITE_SPACE "0123456789")])
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "line %zu of the DXF: expected a group code, but found \"%.20s\"", in.line,
                        in.at);
    if (!out->has_ended)
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "the DXF ends before its entities do; is it cut short?");
    buffer_format(&out->text, "0\nEOF\n");
    if (!job_allocated(job, !out->text.failed)) return false;
    dxf_split_arcs(out->text.data, &out->drawing->text);
    const char *kind;
    json_t *count;
    json_object_foreach(out->unread, kind, count) {
        if (!job_warn(job,
                      "map: %.40s entities (%.0f) cannot be read, and block nothing; explode them "
                      "into lines in the CAD program",
                      kind, json_number_value(count)))
            return false;
    }
    return job_allocated(job, !out->drawing->text.failed);
}

bool dxf_prepare(feature_list *list, const import_part *file, dxf_drawing *drawing) {
    text_buffer decoded;
    text_fault fault;
    text_status status = text_decode(file->data, file->size, &decoded, &fault);
    /* Otherwise it is in the code page that its header names, which GDAL converts from. */
    drawing->is_unicode = status == TEXT_OK;
    char *text = status == TEXT_BAD_ENCODING ? strndup(file->data, file->size) : decoded.data;
    drawing->block_scales = json_object();
    drawing->layers = json_object();
    rewriter out = {.list = list, .drawing = drawing, .block.value = "", .unread = json_object()};
    bool prepared =
        job_allocated(list->job, text && drawing->block_scales && drawing->layers && out.unread) &&
        rewrite(&out, text);
    json_decref(out.unread);
    buffer_free(&out.text);
    free(text);
    return prepared;
}

void dxf_free(dxf_drawing *drawing) {
    buffer_free(&drawing->text);
    json_decref(drawing->block_scales);
    json_decref(drawing->layers);
}
