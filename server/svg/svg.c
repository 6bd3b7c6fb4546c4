#include "server/svg/svg.h"

#include "server/svg/labels.h"
#include "server/svg/motion.h"
#include "server/svg/sheet.h"
#include "server/svg/zones.h"

#include <math.h>

#define LONGEST_SCALE_BAR 160.0 /* pixels */

static void open_document(svg_sheet *sheet, const svg_picture *picture) {
    buffer_format(sheet->out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                  "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%g\" height=\"%g\" "
                  "viewBox=\"0 0 %g %g\" font-family=\"Helvetica, Arial, sans-serif\" "
                  "stroke-linejoin=\"round\" stroke-linecap=\"round\">\n<title>",
                  sheet->width, sheet->height, sheet->width, sheet->height);
    sheet_text(sheet, picture->title ? picture->title : "");
    buffer_format(sheet->out,
                  "</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#eef2f6\"/>\n");
}

static void draw_obstacles(svg_sheet *sheet, const obstacle_list *obstacles, const char *style) {
    buffer_format(sheet->out, "<g %s fill-rule=\"evenodd\" clip-path=\"url(#inside)\">\n", style);
    for (size_t i = 0; i < obstacles->count && sheet_goes_on(sheet); i++) {
        buffer_format(sheet->out, "<path");
        sheet_polygon(sheet, &obstacles->polygons[i]);
        buffer_format(sheet->out, "/>\n");
    }
    buffer_format(sheet->out, "</g>\n");
}

static void draw_map(svg_sheet *sheet, const svg_picture *picture) {
    buffer_format(sheet->out, "<defs><path id=\"boundary\" d=\"");
    sheet_ring(sheet, picture->floor->boundary);
    buffer_format(sheet->out,
                  "\"/>\n<clipPath id=\"inside\"><use xlink:href=\"#boundary\"/></clipPath>"
                  "</defs>\n<use xlink:href=\"#boundary\" fill=\"" SHEET_PAPER "\"/>\n");
    zones_draw(sheet, picture);
    draw_obstacles(sheet, &picture->floor->obstacles,
                   "id=\"obstacles\" fill=\"#cbd5e1\" stroke=\"#64748b\" stroke-width=\".6\"");
    draw_obstacles(sheet, &picture->extra, "id=\"extra\" fill=\"#fcd34d\" stroke=\"#b45309\"");
    buffer_format(sheet->out, "<use xlink:href=\"#boundary\" fill=\"none\" stroke=\"#475569\" "
                              "stroke-width=\"1.5\"/>\n");
}

static void draw_places(svg_sheet *sheet, const svg_picture *picture) {
    buffer_format(sheet->out, "<g id=\"places\" fill=\"" SHEET_PAPER "\" stroke=\"#7c3aed\" "
                              "stroke-width=\"1.5\">\n");
    for (size_t i = 0; i < picture->floor->place_count && sheet_goes_on(sheet); i++) {
        const place *spot = &picture->floor->places[i];
        buffer_format(sheet->out, "<path d=\"M4 0A4 4 0 0 0-4 0A4 4 0 0 0 4 0%s\"",
                      spot->has_theta ? "H10" : "");
        sheet_transform(sheet, spot->pose);
        buffer_format(sheet->out, "/>\n");
    }
    buffer_format(sheet->out, "</g>\n");
}

/* The largest of 1, 2 and 5 times a power of ten that is at most limit. */
static double round_length(double limit) {
    double power = pow(10, floor(log10(limit)));
    if (5 * power <= limit) return 5 * power;
    return 2 * power <= limit ? 2 * power : power;
}

static void write_unit(svg_sheet *sheet, const svg_picture *picture) {
    if (!picture->floor->unit) return;
    buffer_format(sheet->out, " ");
    sheet_text(sheet, picture->floor->unit);
}

/* Four digits, or a large number whole. */
static void write_figure(svg_sheet *sheet, const char *before, double value, const char *after) {
    bool is_large = value >= 1e4;
    buffer_format(sheet->out, " · %s%.*g%s", before, is_large ? 9 : 4,
                  is_large ? round(value) : value, after);
}

static void write_totals(svg_sheet *sheet, const svg_picture *picture) {
    const rvg_totals *totals = &picture->trajectory->totals;
    buffer_format(sheet->out, " · ");
    sheet_text(sheet, picture->robot.name);
    write_figure(sheet, "length ", totals->length, "");
    write_unit(sheet, picture);
    write_figure(sheet, "rotation ", round(totals->rotation * 180 / M_PI), "°");
    if (totals->duration > 0) write_figure(sheet, "", totals->duration, " s");
    if (totals->reverse_length == 0) return;
    buffer_format(sheet->out, "<tspan fill=\"" MOTION_REVERSE_COLOUR "\">");
    write_figure(sheet, "", totals->reverse_length, "");
    write_unit(sheet, picture);
    buffer_format(sheet->out, " in reverse</tspan>");
}

static void draw_caption(svg_sheet *sheet, const svg_picture *picture) {
    double baseline = sheet->height - SHEET_CAPTION * 0.7;
    buffer_format(sheet->out,
                  "<g id=\"caption\" font-size=\"14\" fill=\"" SHEET_INK "\">\n"
                  "<text x=\"%g\" y=\"%g\"><tspan font-weight=\"bold\">",
                  SHEET_MARGIN, baseline);
    sheet_text(sheet, picture->title ? picture->title : "");
    buffer_format(sheet->out, "</tspan>");
    if (picture->trajectory) write_totals(sheet, picture);

    double length = round_length(LONGEST_SCALE_BAR / sheet->scale);
    double right = sheet->width - SHEET_MARGIN, left = right - length * sheet->scale;
    buffer_format(sheet->out, "</text>\n<text x=\"%.6g\" y=\"%g\" text-anchor=\"end\">%.9g",
                  left - 8, baseline, length);
    write_unit(sheet, picture);
    buffer_format(sheet->out,
                  "</text>\n<path d=\"M%.6g %gv6H%gv-6\" fill=\"none\" stroke=\"" SHEET_INK
                  "\"/>\n</g>\n",
                  left, baseline - 8, right);
}

bool svg_draw(buffer *out, const svg_picture *picture) {
    svg_sheet sheet = sheet_fit(out, picture->floor->boundary);
    sheet.cancel = picture->cancel;
    open_document(&sheet, picture);
    draw_map(&sheet, picture);
    draw_places(&sheet, picture);
    if (picture->trajectory) motion_draw(&sheet, picture->trajectory, &picture->robot);
    labels_draw(&sheet, picture);
    draw_caption(&sheet, picture);
    buffer_format(out, "</svg>\n");
    return !sheet.cancelled;
}
