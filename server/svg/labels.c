#include "server/svg/labels.h"

#include <math.h>

#include "server/svg/zones.h"

#define LARGEST_FONT 14.0    /* pixels */
#define CHARACTER_WIDTH 0.58 /* of the font's size, on average */
#define LEAST_SHRINK 0.7     /* a name shrinks this far to fit inside its obstacle */
#define AREA_PER_LABEL 60.0  /* in squares of the font's size */
#define PLACE_OFFSET 11.0    /* pixels from a place to the top of its name */

/* Shares of the font's size. */
#define SMALL_TEXT 0.85 /* for a zone, or a name that does not fit inside */
#define EDGE_INSET 0.75 /* from a polygon's edge to the middle of words beside it */
#define END_MARGINS 0.5 /* left free at the two ends of a name inside a polygon */

typedef struct {
    const char *text;
    rvg_point centre; /* pixels */
    double size;
    bool upright; /* reads from bottom to top */
    bool halo;
    bool at_edge;       /* keeps to the top or left of its polygon, whose middle may hold a place */
    const char *colour; /* or NULL */
} label;

typedef struct {
    double from, to;
} span;

/* In multiples of the font's size. */
static double text_width(const char *text) {
    size_t characters = 0;
    for (const char *at = text; *at; at++) characters += ((unsigned char)*at & 0xC0) != 0x80;
    return (double)characters * CHARACTER_WIDTH;
}

/* Moves centre until what reaches half to each side of it is between 0 and limit, if it can be. */
static double keep_within(double centre, double half, double limit) {
    return 2 * half > limit ? limit / 2 : fmin(fmax(centre, half), limit - half);
}

static void write_label(svg_sheet *sheet, label name) {
    double along = text_width(name.text) * name.size / 2, across = name.size / 2;
    double x = keep_within(name.centre.x, name.upright ? across : along, sheet->width);
    double y = keep_within(name.centre.y, name.upright ? along : across, sheet->height);
    buffer_format(sheet->out, "<text x=\"%.6g\" y=\"%.6g\" dy=\".35em\" font-size=\"%.3g\"", x, y,
                  name.size);
    if (name.upright) buffer_format(sheet->out, " transform=\"rotate(-90 %.6g %.6g)\"", x, y);
    if (name.colour) buffer_format(sheet->out, " fill=\"%s\"", name.colour);
    if (name.halo)
        buffer_format(sheet->out, " stroke=\"" SHEET_PAPER "\" stroke-width=\"%.3g\"",
                      name.size / 4);
    buffer_format(sheet->out, ">");
    sheet_text(sheet, name.text);
    buffer_format(sheet->out, "</text>\n");
}

/* Narrows *first to the two lowest crossings of ring with the line y = level (or x = level). */
static void cross_ring(rvg_ring ring, bool vertical, double level, span *first) {
    for (size_t i = 0; i < ring.count; i++) {
        rvg_point a = ring.points[i], b = ring.points[(i + 1) % ring.count];
        if (vertical) {
            a = (rvg_point){a.y, a.x};
            b = (rvg_point){b.y, b.x};
        }
        if ((a.y > level) == (b.y > level)) continue;
        double crossing = a.x + (level - a.y) / (b.y - a.y) * (b.x - a.x);
        first->to = fmin(first->to, fmax(first->from, crossing));
        first->from = fmin(first->from, crossing);
    }
}

/* The first stretch of that line inside the polygon: the middle of an L or a ring is outside it. */
static span first_span(const rvg_polygon *polygon, bool vertical, double level) {
    span first = {INFINITY, INFINITY};
    cross_ring(polygon->outer, vertical, level, &first);
    for (size_t i = 0; i < polygon->hole_count; i++)
        cross_ring(polygon->holes[i], vertical, level, &first);
    return isfinite(first.to) ? first : (span){level, level};
}

/* Along the arm of the polygon that a line through middle meets first, as large as fits there. */
static label inner_label(const svg_sheet *sheet, const rvg_polygon *polygon, rvg_point middle,
                         label name) {
    span across = first_span(polygon, !name.upright, name.upright ? middle.y : middle.x);
    double level = (across.from + across.to) / 2;
    double inset = EDGE_INSET * name.size / sheet->scale;
    if (name.at_edge)
        level = name.upright ? fmin(level, across.from + inset) : fmax(level, across.to - inset);
    span along = first_span(polygon, name.upright, level);
    double halfway = (along.from + along.to) / 2;
    name.centre =
        name.upright ? sheet_pixel(sheet, level, halfway) : sheet_pixel(sheet, halfway, level);
    name.halo = (across.to - across.from) * sheet->scale < name.size;
    name.size = fmin(name.size, (along.to - along.from) * sheet->scale /
                                    (text_width(name.text) + END_MARGINS));
    return name;
}

/* Inside the polygon, lying or upright, where the name fits; otherwise just above it. */
static label polygon_label(const svg_sheet *sheet, const rvg_polygon *polygon, label name) {
    sheet_box box = sheet_bounds(polygon->outer);
    rvg_point middle = {(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
    label lying = inner_label(sheet, polygon, middle, name), upright = name;
    upright.upright = true;
    upright = inner_label(sheet, polygon, middle, upright);
    label larger = lying.size >= upright.size ? lying : upright;
    if (larger.size >= name.size * LEAST_SHRINK) return larger;

    name.centre = sheet_pixel(sheet, middle.x, box.high.y);
    name.centre.y -= name.size * EDGE_INSET;
    name.size *= SMALL_TEXT;
    name.halo = true;
    return name;
}

static size_t count_names(const obstacle_list *obstacles) {
    size_t count = 0;
    for (size_t i = 0; i < obstacles->count; i++) count += obstacles->names[i] != NULL;
    return count;
}

static void name_obstacles(svg_sheet *sheet, const obstacle_list *obstacles, double size) {
    for (size_t i = 0; i < obstacles->count && sheet_goes_on(sheet); i++) {
        const char *text = obstacles->names[i];
        if (text)
            write_label(sheet,
                        polygon_label(sheet, &obstacles->polygons[i], (label){text, .size = size}));
    }
}

static void name_zone(svg_sheet *sheet, const site_zone *zone, double size) {
    buffer text = {0};
    buffer_format(&text, "%s", zone->name ? zone->name : "");
    zones_describe(&text, zone);
    if (text.failed) {
        sheet->out->failed = true;
    } else {
        label name = polygon_label(
            sheet, &zone->rules.area,
            (label){text.data, .size = size, .at_edge = true, .colour = zones_colour(zone)});
        name.halo = true;
        write_label(sheet, name);
    }
    buffer_free(&text);
}

void labels_draw(svg_sheet *sheet, const svg_picture *picture) {
    size_t count = count_names(&picture->floor->obstacles) + count_names(&picture->extra) +
                   picture->floor->place_count + zones_count(picture);
    if (!count) return;
    double share = sheet->width * sheet->height / (double)count;
    double size = fmin(LARGEST_FONT, sqrt(share / AREA_PER_LABEL));

    buffer_format(sheet->out, "<g id=\"names\" text-anchor=\"middle\" fill=\"" SHEET_INK
                              "\" paint-order=\"stroke\" stroke-opacity=\".85\">\n");
    for (size_t i = 0; i < zones_count(picture) && sheet_goes_on(sheet); i++) {
        const site_zone *zone = zones_shown(picture, i);
        if (zone) name_zone(sheet, zone, size * SMALL_TEXT);
    }
    name_obstacles(sheet, &picture->floor->obstacles, size);
    name_obstacles(sheet, &picture->extra, size);
    for (size_t i = 0; i < picture->floor->place_count && sheet_goes_on(sheet); i++) {
        const place *spot = &picture->floor->places[i];
        rvg_point below = sheet_pixel(sheet, spot->pose.x, spot->pose.y);
        below.y += PLACE_OFFSET + size / 2;
        write_label(sheet, (label){spot->name, below, size, .halo = true});
    }
    buffer_format(sheet->out, "</g>\n");
}
