/* The names of obstacles, zones and places, and the zones' rules. */
#ifndef RVGD_SVG_LABELS_H
#define RVGD_SVG_LABELS_H

#include "server/svg/sheet.h"
#include "server/svg/svg.h"

/* Writes every name. The more there are, the smaller: a reader zooms in. */
void labels_draw(svg_sheet *sheet, const svg_picture *picture);

#endif
