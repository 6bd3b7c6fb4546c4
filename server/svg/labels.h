/* The names of obstacles and places. */
#ifndef SVG_LABELS_H
#define SVG_LABELS_H

#include "sheet.h"
#include "svg.h"

/* Writes every name. The more there are, the smaller: a reader zooms in. */
void labels_draw(svg_sheet *sheet, const svg_picture *picture);

#endif
