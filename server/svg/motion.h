/* A path, and the robot at intervals along it. */
#ifndef RVGD_SVG_MOTION_H
#define RVGD_SVG_MOTION_H

#include "server/svg/sheet.h"
#include "server/svg/svg.h"

#define MOTION_REVERSE_COLOUR "#ea580c"

void motion_draw(svg_sheet *sheet, const rvg_trajectory *trajectory, const svg_robot *robot);

#endif
