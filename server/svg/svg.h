/* Pictures of an environment, and of a plan on it. Any thread may draw. */
#ifndef RVGD_SVG_H
#define RVGD_SVG_H

#include "server/base/buffer.h"
#include "server/base/geometry.h"

#define SVG_CONTENT_TYPE "image/svg+xml"

/* Starts zeroed. In names, a character that XML cannot carry is shown as U+FFFD. */
typedef struct {
    const char *title;
    const floor_plan *floor;

    /* The plan, if path has poses. */
    rvg_path path;
    rvg_ring footprint;
    obstacle_list extra; /* the request's own */
} svg_picture;

/* Adds a UTF-8 document to out. */
void svg_draw(buffer *out, const svg_picture *picture);

#endif
