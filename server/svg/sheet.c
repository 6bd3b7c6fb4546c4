#include "server/svg/sheet.h"

#include <math.h>
#include <string.h>

/* Pixels. The least width leaves room for the caption under a tall, thin map. */
#define MOST_MAP_WIDTH 1152.0
#define MOST_MAP_HEIGHT 900.0
#define LEAST_SHEET_WIDTH 640.0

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

rvg_point sheet_pixel(const svg_sheet *sheet, double x, double y) {
    return (rvg_point){(x - sheet->corner.x) * sheet->scale, (sheet->corner.y - y) * sheet->scale};
}

void sheet_text(svg_sheet *sheet, const char *text) {
    for (const char *at = text; *at; at++) {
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
    for (size_t i = 0; i < ring.count; i++) {
        rvg_point pixel = sheet_pixel(sheet, ring.points[i].x, ring.points[i].y);
        buffer_format(sheet->out, "%c%.6g %.6g", i ? ' ' : 'M', pixel.x, pixel.y);
    }
    if (ring.count) buffer_format(sheet->out, "Z");
}

void sheet_transform(svg_sheet *sheet, rvg_pose pose) {
    rvg_point pixel = sheet_pixel(sheet, pose.x, pose.y);
    double degrees = remainder(-pose.theta * 180 / M_PI, 360);
    buffer_format(sheet->out, " transform=\"translate(%.6g %.6g) rotate(%.2f)\"", pixel.x, pixel.y,
                  degrees);
}
