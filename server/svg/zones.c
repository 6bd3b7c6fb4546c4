#include "server/svg/zones.h"

#include <math.h>

#include "server/input/zones.h"

#define BLOCKED_COLOUR "#dc2626"
#define SLOW_COLOUR "#b45309"
#define ONE_WAY_COLOUR "#0e7490"
#define DEAR_COLOUR "#9333ea"
#define PREFERRED_COLOUR "#15803d"
#define NO_RULE_COLOUR "#64748b"

/* Pixels between the arrows of a one-way zone. A narrow zone gets less, so that some show whole. */
#define MOST_ARROW_SPACING 30.0
#define LEAST_ARROW_SPACING 6.0

enum { MOST_NAMED_ROBOTS = 3 };

size_t zones_count(const svg_picture *picture) {
    return picture->floor->zones.count + picture->extra_zones.count;
}

const site_zone *zones_shown(const svg_picture *picture, size_t number) {
    const zone_list *own = &picture->floor->zones;
    const site_zone *zone = number < own->count ? &own->items[number]
                                                : &picture->extra_zones.items[number - own->count];
    return !picture->trajectory || zone_applies(zone, picture->robot.name) ? zone : NULL;
}

const char *zones_colour(const site_zone *zone) {
    const rvg_zone *rules = &zone->rules;
    if (rules->blocked) return BLOCKED_COLOUR;
    if (rules->speed > 0) return SLOW_COLOUR;
    if (rules->cost_factor > 1) return DEAR_COLOUR;
    if (rules->cost_factor > 0 && rules->cost_factor < 1) return PREFERRED_COLOUR;
    return rules->one_way ? ONE_WAY_COLOUR : NO_RULE_COLOUR;
}

static const char *separator(const buffer *text) {
    return text->size ? " · " : "";
}

void zones_describe(buffer *text, const site_zone *zone) {
    const rvg_zone *rules = &zone->rules;
    if (rules->blocked) buffer_format(text, "%sblocked", separator(text));
    if (rules->speed > 0) buffer_format(text, "%sspeed %.4g", separator(text), rules->speed);
    if (rules->cost_factor > 0)
        buffer_format(text, "%scost × %.4g", separator(text), rules->cost_factor);
    if (rules->one_way) buffer_format(text, "%sone way", separator(text));
    if (zone->robot_count) buffer_format(text, "%sfor ", separator(text));
    for (size_t i = 0; i < zone->robot_count && i < MOST_NAMED_ROBOTS; i++)
        buffer_format(text, "%s%s", i ? ", " : "", zone->robots[i]);
    if (zone->robot_count > MOST_NAMED_ROBOTS)
        buffer_format(text, " and %zu more", zone->robot_count - MOST_NAMED_ROBOTS);
}

/* Arrows along the zone's direction, placed so that its middle falls between two rows of them. */
static void define_arrows(svg_sheet *sheet, const site_zone *zone, size_t number) {
    sheet_box box = sheet_bounds(zone->rules.area.outer);
    double narrowest = fmin(box.high.x - box.low.x, box.high.y - box.low.y) * sheet->scale;
    double spacing = fmax(fmin(narrowest / 2, MOST_ARROW_SPACING), LEAST_ARROW_SPACING);
    rvg_point middle =
        sheet_pixel(sheet, (box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2);
    buffer_format(sheet->out,
                  "<pattern id=\"arrows-%zu\" patternUnits=\"userSpaceOnUse\" width=\"%.4g\" "
                  "height=\"%.4g\" viewBox=\"0 0 30 30\" "
                  "patternTransform=\"translate(%.6g %.6g) rotate(%.2f)\">"
                  "<path d=\"M7 15H23M17 10L23 15 17 20\" fill=\"none\" stroke=\"" ONE_WAY_COLOUR
                  "\" stroke-opacity=\".55\" stroke-width=\"1.5\"/></pattern>\n",
                  number, spacing, spacing, middle.x, middle.y,
                  sheet_degrees(zone->rules.direction));
}

static void draw_zone(svg_sheet *sheet, const site_zone *zone, size_t number) {
    const char *colour = zones_colour(zone);
    buffer_format(sheet->out,
                  "<g><path fill=\"%s\" fill-opacity=\".1\" stroke=\"%s\" stroke-dasharray=\"5 4\"",
                  colour, colour);
    sheet_polygon(sheet, &zone->rules.area);
    buffer_format(sheet->out, "/>\n");
    if (zone->rules.blocked || zone->rules.one_way) {
        if (zone->rules.blocked) {
            buffer_format(sheet->out, "<path fill=\"url(#hatching)\"");
        } else {
            define_arrows(sheet, zone, number);
            buffer_format(sheet->out, "<path fill=\"url(#arrows-%zu)\"", number);
        }
        sheet_polygon(sheet, &zone->rules.area);
        buffer_format(sheet->out, "/>\n");
    }
    buffer_format(sheet->out, "</g>\n");
}

void zones_draw(svg_sheet *sheet, const svg_picture *picture) {
    if (zones_count(picture) == 0) return;
    buffer_format(sheet->out,
                  "<defs><pattern id=\"hatching\" patternUnits=\"userSpaceOnUse\" width=\"8\" "
                  "height=\"8\" patternTransform=\"rotate(45)\">"
                  "<path d=\"M4 0V8\" stroke=\"" BLOCKED_COLOUR
                  "\" stroke-opacity=\".35\" stroke-linecap=\"butt\"/></pattern></defs>\n"
                  "<g id=\"zones\" fill-rule=\"evenodd\" clip-path=\"url(#inside)\">\n");
    for (size_t i = 0; i < zones_count(picture) && sheet_goes_on(sheet); i++) {
        const site_zone *zone = zones_shown(picture, i);
        if (zone) draw_zone(sheet, zone, i);
    }
    buffer_format(sheet->out, "</g>\n");
}
