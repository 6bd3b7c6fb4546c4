/* The document being written, and where the map lies on it. Pixels have y pointing down. */
#ifndef RVGD_SVG_SHEET_H
#define RVGD_SVG_SHEET_H

#include "core/rvg.h"
#include "server/base/buffer.h"

/* Pixels round the map; the caption takes a band of its own below. */
#define SHEET_MARGIN 24.0
#define SHEET_CAPTION 28.0

#define SHEET_INK "#1e293b"
#define SHEET_PAPER "#ffffff"

typedef struct {
    rvg_point low, high;
} sheet_box;

typedef struct {
    buffer *out;          /* whatever a user wrote goes in through sheet_text */
    rvg_point corner;     /* the map's point at the top left of the sheet */
    double scale;         /* pixels per unit of the map */
    double width, height; /* pixels */
    rvg_cancel cancel;
    size_t polled_at; /* the size of out */
    bool cancelled;
} svg_sheet;

sheet_box sheet_bounds(rvg_ring ring);

/* Fits the boundary to the page. Renderers compute in single precision, so only pixels are
 * written: a map in UTM coordinates or in millimetres draws like any other. */
svg_sheet sheet_fit(buffer *out, rvg_ring boundary);

/* Whether to draw on. Every loop over a user's items asks this. */
bool sheet_goes_on(svg_sheet *sheet);

rvg_point sheet_pixel(const svg_sheet *sheet, double x, double y);

/* A heading as an angle of SVG, which turns the other way. */
double sheet_degrees(double theta);

/* Escapes the text. */
void sheet_text(svg_sheet *sheet, const char *text);

/* One closed figure of a path's "d" attribute. */
void sheet_ring(svg_sheet *sheet, rvg_ring ring);

/* The whole attribute, for an outline and its holes. */
void sheet_polygon(svg_sheet *sheet, const rvg_polygon *polygon);

/* The transform attribute that carries a figure, drawn in pixels about its origin, to pose. */
void sheet_transform(svg_sheet *sheet, rvg_pose pose);

#endif
