#include "server/svg/sheet.h"

#include <math.h>
#include <string.h>

/* Pixels. The least width leaves room for the caption under a tall, thin map. */
#define MOST_MAP_WIDTH 1152.0
#define MOST_MAP_HEIGHT 900.0
#define LEAST_SHEET_WIDTH 640.0

enum { BYTES_PER_POLL = 1 << 16 }; /* about two milliseconds of drawing */

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

sheet_box sheet_bounds(rvg_ring ring) {
    sheet_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < ring.count; i++) {
        rvg_point point = ring.points[i];
        box.low = (rvg_point){fmin(box.low.x, point.x), fmin(box.low.y, point.y)};
        box.high = (rvg_point){fmax(box.high.x, point.x), fmax(box.high.y, point.y)};
    }
    return box;
}

svg_sheet sheet_fit(buffer *out, rvg_ring boundary) {
    sheet_box box = sheet_bounds(boundary);
    double across = box.high.x - box.low.x, down = box.high.y - box.low.y;
    svg_sheet sheet = {.out = out, .scale = fmin(MOST_MAP_WIDTH / across, MOST_MAP_HEIGHT / down)};
    sheet.width = fmax(round(across * sheet.scale) + 2 * SHEET_MARGIN, LEAST_SHEET_WIDTH);
    sheet.height = round(down * sheet.scale) + 2 * SHEET_MARGIN + SHEET_CAPTION;
    sheet.corner.x = box.low.x - (sheet.width / sheet.scale - across) / 2;
    sheet.corner.y = box.high.y + SHEET_MARGIN / sheet.scale;
    return sheet;
}

bool sheet_goes_on(svg_sheet *sheet) {
    if (!sheet->cancelled && sheet->out->size - sheet->polled_at >= BYTES_PER_POLL) {
        sheet->polled_at = sheet->out->size;
        sheet->cancelled =
            sheet->cancel.requested && sheet->cancel.requested(sheet->cancel.context);
    }
    return !sheet->cancelled && !sheet->out->failed;
}

rvg_point sheet_pixel(const svg_sheet *sheet, double x, double y) {
    return (rvg_point){(x - sheet->corner.x) * sheet->scale, (sheet->corner.y - y) * sheet->scale};
}

double sheet_degrees(double theta) {
    return remainder(-theta * 180 / M_PI, 360);
}

void sheet_text(svg_sheet *sheet, const char *text) {
    for (const char *at = text; *at && sheet_goes_on(sheet); at++) {
        if (strchr("<>&\"'\t\n\r", *at)) {
            buffer_format(sheet->out, "&#%d;", *at);
        } else if ((unsigned char)*at < ' ') {
            buffer_format(sheet->out, REPLACEMENT_CHARACTER);
        } else if (!strncmp(at, "\xEF\xBF\xBE", 3) || !strncmp(at, "\xEF\xBF\xBF", 3)) {
            buffer_format(sheet->out, REPLACEMENT_CHARACTER); /* XML has no U+FFFE and no U+FFFF */
            at += 2;
        } else {
            buffer_add(sheet->out, at, 1);
        }
    }
}

void sheet_ring(svg_sheet *sheet, rvg_ring ring) {
    for (size_t i = 0; i < ring.count && sheet_goes_on(sheet); i++) {
        rvg_point pixel = sheet_pixel(sheet, ring.points[i].x, ring.points[i].y);
        buffer_format(sheet->out, "%c%.6g %.6g", i ? ' ' : 'M', pixel.x, pixel.y);
    }
    if (ring.count) buffer_format(sheet->out, "Z");
}

void sheet_polygon(svg_sheet *sheet, const rvg_polygon *polygon) {
    buffer_format(sheet->out, " d=\"");
    sheet_ring(sheet, polygon->outer);
    for (size_t i = 0; i < polygon->hole_count; i++) sheet_ring(sheet, polygon->holes[i]);
    buffer_format(sheet->out, "\"");
}

void sheet_transform(svg_sheet *sheet, rvg_pose pose) {
    rvg_point pixel = sheet_pixel(sheet, pose.x, pose.y);
    buffer_format(sheet->out, " transform=\"translate(%.6g %.6g) rotate(%.2f)\"", pixel.x, pixel.y,
                  sheet_degrees(pose.theta));
}
