#include <stdlib.h>
#include <string.h>

#include "server/base/limits.h"
#include "server/import/gdal/dxf.h"
#include "server/import/gdal/dxf_blocks.h"
#include "server/import/gdal/dxf_copies.h"
#include "server/import/gdal/dxf_entity.h"
#include "server/import/gdal/dxf_note.h"
#include "server/text/scan.h"
#include "server/text/text.h"

/* The kinds of entity that a warning lists by name. */
#define MAX_UNREAD_KINDS 20
/* What the chords of curves may add to a file. GDAL could not list more. */
#define MAX_GROWTH_MB 160

typedef struct {
    entity_writer entities;
    size_t max_size; /* of the text */
    group section;
    bool has_ended; /* the first section of entities */
    json_t *unread; /* how many entities of each kind were left out */
} rewriter;

static bool count_unread(import_job *job, json_t *unread, group type) {
    char *kind = strndup(type.value, type.size);
    if (!kind) return job_allocated(job, false);
    make_printable(kind);
    json_int_t count = json_integer_value(json_object_get(unread, kind));
    bool counted = (!count && json_object_size(unread) == MAX_UNREAD_KINDS) ||
                   job_set(job, unread, kind, json_integer(count + 1));
    free(kind);
    return counted;
}

static bool is_annotation(group type) {
    return is_one_of(type,
                     "TEXT MTEXT ATTRIB ATTDEF SEQEND DIMENSION ARC_DIMENSION LEADER MLEADER "
                     "LARGE_RADIAL_DIMENSION MULTILEADER TOLERANCE ACAD_TABLE POINT VIEWPORT XLINE "
                     "RAY WIPEOUT IMAGE OLE2FRAME OLEFRAME LIGHT PDFUNDERLAY DWFUNDERLAY "
                     "DGNUNDERLAY ");
}

/* Both here and in GDAL, "3,5" would count as 3, and a word as 0. */
static bool check_numbers(import_job *job, cursor in) {
    for (group item; next_group(&in, &item);)
        if (item.code >= GROUP_X && item.code <= GROUP_LAST_REAL && !is_number(item))
            return job_fail(
                job, IMPORT_BAD_MAP, PART_MAP,
                "line %zu of the DXF: expected a number such as 2.5, but found \"%.*s\"",
                in.line - 1, item.size, item.value);
    return true;
}

/* An old polyline's vertices are the records after it. */
static cursor take_vertices(run entity, cursor *rest) {
    cursor vertices = *rest, ahead = *rest;
    if (is_one_of(entity.head, "POLYLINE "))
        for (run next; next_run(&ahead, GROUP_RECORD, &next) && is_one_of(next.head, "VERTEX ");)
            *rest = ahead;
    vertices.end = rest->at;
    return vertices;
}

/* A dynamic block holds the entities of all its states, and hides those of the other ones. */
static bool is_of_another_state(const rewriter *out, run entity) {
    return is_one_of(out->section, "BLOCKS ") && !is_one_of(entity.head, "BLOCK ENDBLK ENDSEC ") &&
           member_number(entity.members, GROUP_INVISIBLE, 0) == 1;
}

static bool write_entity(rewriter *out, run entity, cursor *rest) {
    import_job *job = out->entities.list->job;
    buffer *text = out->entities.text;
    cursor vertices = take_vertices(entity, rest);
    if (is_annotation(entity.head) || is_of_another_state(out, entity)) return true;
    if (dxf_write_entity(&out->entities, entity, vertices)) {
        entity.members.end = rest->at;
        check_numbers(job, entity.members);
    } else {
        count_unread(job, out->unread, entity.head);
    }
    if (text->size > out->max_size)
        job_fail(job, IMPORT_TOO_LARGE, PART_MAP, "its curves make over %d MB of chords",
                 MAX_GROWTH_MB);
    return job->status == IMPORT_OK;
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

static void read_units(feature_list *list, cursor header) {
    for (run variable; next_run(&header, GROUP_VARIABLE, &variable);)
        if (is_one_of(variable.head, "$INSUNITS "))
            list->metres_per_unit =
                metres_per_unit(member_number(variable.members, GROUP_FLAGS, 0));
}

/* Some programs write many sections of entities. GDAL reads only the first, so that one is left
 * open, and takes the entities of the others. */
static bool write_record(rewriter *out, run record, cursor *rest) {
    bool ends_section = is_one_of(record.head, "ENDSEC ");
    if (is_one_of(out->section, "ENTITIES ")) {
        out->has_ended |= ends_section;
        if (!ends_section && !write_entity(out, record, rest)) return false;
    } else if (!out->has_ended) {
        if (!is_one_of(out->section, "BLOCKS "))
            write_run(out->entities.text, record);
        else if (!write_entity(out, record, rest))
            return false;
    }
    if (ends_section) out->section.size = 0;
    if (is_one_of(record.head, "SECTION ")) out->section = find_member(record.members, GROUP_NAME);
    /* dxflib 2.0 ends the header before most of its variables. */
    if (is_one_of(record.head, "SECTION ENDSEC ")) read_units(out->entities.list, record.members);
    return job_continues(out->entities.list->job);
}

/* in is where the records stopped. */
static bool check_end(const rewriter *out, cursor in) {
    import_job *job = out->entities.list->job;
    if (out->has_ended)
        return !is_one_of(out->section, "ENTITIES ") ||
               job_warn(job,
                        "map: the DXF breaks off at line %zu; any entities after it block nothing",
                        in.line);
    if (in.at[strspn(in.at, WHITE_SPACE "0123456789")])
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "line %zu of the DXF: expected a group code, but found \"%.20s\"", in.line,
                        in.at);
    return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                    "the DXF ends before its entities do; is it cut short?");
}

static bool rewrite(rewriter *out, const char *text) {
    import_job *job = out->entities.list->job;
    cursor in = {.at = text + strspn(text, "\r\n"), .line = 1};
    out->max_size = strlen(text) + MAX_GROWTH_MB * MEGABYTE;
    if (!dxf_find_inserts(job, in, out->entities.inserts)) return false;
    for (run record; next_run(&in, GROUP_RECORD, &record);) {
        if (out->has_ended && is_one_of(record.head, "EOF ")) break;
        if (!write_record(out, record, &in)) return false;
    }
    if (!check_end(out, in)) return false;
    buffer_text(out->entities.text,
                "0\nPOINT\n8\n" LAST_ENTITY_LAYER "\n10\n0\n20\n0\n0\nENDSEC\n0\nEOF\n");
    const char *kind;
    json_t *count;
    json_object_foreach(out->unread, kind, count) {
        if (!job_warn(job,
                      "map: %.40s entities (%.0f) cannot be read, and block nothing; explode them "
                      "into lines in the CAD program",
                      kind, json_number_value(count)))
            return false;
    }
    if (out->entities.boxed_bodies &&
        !job_warn(
            job,
            "map: its bodies have too many faces, so some (%zu) block the whole box round them",
            out->entities.boxed_bodies))
        return false;
    return dxf_warn_of_missing_blocks(job, out->entities.blocks) &&
           job_allocated(job, !out->entities.text->failed);
}

bool dxf_prepare(feature_list *list, const import_part *file, dxf_drawing *drawing) {
    text_buffer decoded;
    text_fault fault;
    text_status status = text_decode(file->data, file->size, &decoded, &fault);
    /* Otherwise it is in the code page that its header names, which GDAL converts from. */
    drawing->is_unicode = status == TEXT_OK;
    char *text = status == TEXT_BAD_ENCODING ? strndup(file->data, file->size) : decoded.data;
    drawing->note_scale = 1;
    drawing->layers = json_object();
    rewriter out = {.entities = {.list = list,
                                 .text = &drawing->text,
                                 .blocks = json_object(),
                                 .inserts = json_object(),
                                 .copies = 1},
                    .unread = json_object()};
    bool prepared = job_allocated(list->job, text && drawing->layers && out.unread &&
                                                 out.entities.blocks && out.entities.inserts) &&
                    rewrite(&out, text);
    json_decref(out.unread);
    json_decref(out.entities.inserts);
    json_decref(out.entities.blocks);
    free(text);
    return prepared;
}

void dxf_free(dxf_drawing *drawing) {
    buffer_free(&drawing->text);
    json_decref(drawing->layers);
}
