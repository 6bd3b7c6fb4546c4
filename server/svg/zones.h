/* Zones, coloured and patterned by their rules. */
#ifndef RVGD_SVG_ZONES_H
#define RVGD_SVG_ZONES_H

#include "server/svg/sheet.h"
#include "server/svg/svg.h"

/* The environment's zones are numbered first, and then the request's. */
size_t zones_count(const svg_picture *picture);

/* NULL for one that the picture leaves out. */
const site_zone *zones_shown(const svg_picture *picture, size_t number);

void zones_draw(svg_sheet *sheet, const svg_picture *picture);

/* Adds the zone's rules in words, as plain text: "speed 0.3 · one way · only forklift". */
void zones_describe(buffer *text, const site_zone *zone);

/* Of the zone's outline and words. */
const char *zones_colour(const site_zone *zone);

#endif
