/* Makes a feature of a DXF's entity, as GDAL lists it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/gdal/dxf.h"
#include "server/import/gdal/dxf_note.h"
#include "server/import/vector/geometry.h"
#include "server/import/vector/wkt.h"
#include "server/text/scan.h"

/* Two points of an entity are one if they are nearer than this share of its size. */
#define SAME_POINT 1e-6

/* GDAL lists the groups that it did not read as "(COUNT:CODE VALUE,CODE VALUE)". */
static dxf_note read_note(const dxf_drawing *drawing, const json_t *fields) {
    static const char mark[] = NOTE_GROUP " " NOTE_MARK;
    const char *groups = json_string_value(json_object_get(fields, "RawCodeValues"));
    const char *at = groups ? strstr(groups, mark) : NULL;
    dxf_note note = {0};
    double chords;
    if (!at) return note;
    at += strlen(mark);
    if (!scan_number(&at, &chords) || chords < CHORDS_NONE || chords > CHORDS_ALL ||
        !scan_number(&at, &note.width))
        return (dxf_note){0};
    note.chords = (chord_kind)chords;
    size_t length = strcspn(at, ",");
    if (length && !at[length]) length--; /* the list's closing bracket */
    const json_t *scale = json_object_getn(drawing->block_scales, at, length);
    if (scale) note.width *= json_number_value(scale);
    if (length && drawing->stretches_blocks && note.chords == CHORDS_OF_CIRCLES)
        note.chords = CHORDS_OF_ANY_CURVE;
    return note;
}

static json_t *layer_properties(feature_list *list, dxf_drawing *drawing, const char *layer) {
    json_t *properties = json_object_get(drawing->layers, layer);
    if (properties) return properties;
    properties = features_new_properties(list);
    return properties && features_set_property(list, properties, "Layer", json_string(layer)) &&
                   job_set(list->job, drawing->layers, layer, json_incref(properties))
               ? properties
               : NULL;
}

static bool is_closed_line(const feature_list *list, const feature *item) {
    if (GEOSGeomTypeId_r(list->geos, item->geometry) != GEOS_LINESTRING) return false;
    size_t size = line_size(list, item->geometry);
    rvg_point first = line_point(list, item->geometry, 0),
              last = line_point(list, item->geometry, size - 1);
    return size >= 4 && hypot(last.x - first.x, last.y - first.y) <=
                            SAME_POINT * extent_size(feature_extent(list, item));
}

static bool apply_note(feature_list *list, feature *item, dxf_note note) {
    item->half_width = fmax(note.width, 0) / 2;
    /* GDAL repeats a vertex where an arc starts or ends, with a rounding error. */
    double noise = SAME_POINT * extent_size(feature_extent(list, item));
    if (note.chords != CHORDS_NONE && noise > 0 &&
        !feature_replace(list, item, GEOSRemoveRepeatedPoints_r(list->geos, item->geometry, noise)))
        return false;
    item->chord_error = curve_estimate_error(list, item->geometry, note.chords);
    if (!(item->half_width + item->chord_error <= RVG_MAX_COORDINATE))
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "feature %zu: its width is over %g",
                        item->number, RVG_MAX_COORDINATE);
    item->is_outline = is_closed_line(list, item);
    return !item->is_outline || feature_replace(list, item, line_to_polygon(list, item->geometry));
}

bool dxf_add_feature(listing *in, const char *wkt, json_t *fields) {
    feature_list *list = in->list;
    dxf_drawing *drawing = in->context;
    const char *layer = json_string_value(json_object_get(fields, "Layer"));
    if (!layer) layer = "0";
    drawing->is_complete = strcmp(layer, LAST_ENTITY_LAYER) == 0;
    /* Paper space holds a sheet's frame and title, and the points that are left are attributes. */
    if (json_is_true(json_object_get(fields, "PaperSpace")) ||
        strncmp(wkt, "POINT", strlen("POINT")) == 0)
        return true;
    json_t *properties = layer_properties(list, drawing, layer);
    size_t index = list->count;
    list->number++;
    return properties && wkt_add_feature(list, wkt, properties) &&
           (list->count == index ||
            apply_note(list, &list->features[index], read_note(drawing, fields)));
}
