/* A path, and the robot at intervals along it. */
#ifndef RVGD_SVG_MOTION_H
#define RVGD_SVG_MOTION_H

#include "server/svg/sheet.h"

/* The path has at least one pose. */
void motion_draw(svg_sheet *sheet, const rvg_path *path, rvg_ring footprint);

#endif
