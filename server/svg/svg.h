/* Pictures of an environment, and of a plan on it. Any thread may draw. */
#ifndef RVGD_SVG_H
#define RVGD_SVG_H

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

/* A UTF-8 document of *size bytes and a NUL, which the caller frees; NULL without memory. */
char *svg_draw(const svg_picture *picture, size_t *size);

#endif
