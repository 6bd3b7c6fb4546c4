/* A path, and the robot at intervals along it. */
#ifndef SVG_MOTION_H
#define SVG_MOTION_H

#include "sheet.h"

/* The path has at least one pose. */
void motion_draw(svg_sheet *sheet, const rvg_path *path, rvg_ring footprint);

#endif
