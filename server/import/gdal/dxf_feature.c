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
    double error, width;
    if (!at) return (dxf_note){0};
    at += strlen(mark);
    if (!scan_number(&at, &error) || !scan_number(&at, &width)) return (dxf_note){0};
    return (dxf_note){fabs(error) * drawing->note_scale, fabs(width) * drawing->note_scale,
                      strncmp(at, FACE_MARK, strlen(FACE_MARK)) == 0};
}

/* The most that the ruler's block is stretched in any direction: the largest singular value of the
 * matrix whose columns are its axes. */
static bool read_ruler(feature_list *list, dxf_drawing *drawing, const char *wkt) {
    const char *at = wkt + strcspn(wkt, "(");
    rvg_point points[RULER_POINTS];
    double xx = 0, xy = 0, yy = 0, height;
    for (int i = 0; i < RULER_POINTS; i++) {
        if (!scan_character(&at, i ? ',' : '(') || !scan_number(&at, &points[i].x) ||
            !scan_number(&at, &points[i].y))
            return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                            "GDAL cannot place the block after feature %zu", list->number);
        scan_number(&at, &height);
        double x = points[i].x - points->x, y = points[i].y - points->y;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    drawing->note_scale = sqrt((xx + yy) / 2 + hypot((xx - yy) / 2, xy));
    return true;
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
    item->half_width = note.width / 2;
    item->chord_error = note.chord_error;
    /* Where a hatch's curved edge meets the next, their ends differ by a rounding error. */
    double noise = SAME_POINT * extent_size(feature_extent(list, item));
    if (note.chord_error > 0 && noise > 0 &&
        !feature_replace(list, item, GEOSRemoveRepeatedPoints_r(list->geos, item->geometry, noise)))
        return false;
    if (!(item->half_width + item->chord_error <= RVG_MAX_COORDINATE))
        return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "feature %zu: its width is over %g",
                        item->number, RVG_MAX_COORDINATE);
    bool is_closed = is_closed_line(list, item);
    item->is_outline = is_closed && !note.is_face;
    return !is_closed || feature_replace(list, item, line_to_polygon(list, item->geometry));
}

bool dxf_add_feature(listing *in, const char *wkt, json_t *fields) {
    feature_list *list = in->list;
    dxf_drawing *drawing = in->context;
    const char *layer = json_string_value(json_object_get(fields, "Layer"));
    if (!layer) layer = "0";
    drawing->is_complete = strcmp(layer, LAST_ENTITY_LAYER) == 0;
    if (strcmp(layer, RULER_LAYER) == 0) return read_ruler(list, drawing, wkt);
    /* Paper space holds a sheet's frame and title. The only point marks the end. */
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
