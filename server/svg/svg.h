/* Pictures of an environment, and of a plan on it. Any thread may draw. */
#ifndef RVGD_SVG_H
#define RVGD_SVG_H

#include "server/base/buffer.h"
#include "server/base/geometry.h"

#define SVG_CONTENT_TYPE "image/svg+xml"

typedef struct {
    const char *name;
    rvg_ring footprint;
    double radius;
    rvg_drive_type drive;
} svg_robot;

/* Starts zeroed. In names, a character that XML cannot carry is shown as U+FFFD. */
typedef struct {
    const char *title;
    const floor_plan *floor;
    rvg_cancel cancel;

    /* A plan's picture has these, and shows only the zones that apply to its robot. */
    const rvg_trajectory *trajectory;
    svg_robot robot;
    obstacle_list extra; /* the request's own */
    zone_list extra_zones;
} svg_picture;

/* Adds a UTF-8 document to out. False if it was cancelled, and is not whole. */
bool svg_draw(buffer *out, const svg_picture *picture);

#endif
