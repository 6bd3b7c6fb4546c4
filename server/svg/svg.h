/* Pictures of an environment, and of a plan on it. Any thread may draw. */
#ifndef SVG_SVG_H
#define SVG_SVG_H

#include "rvg.h"

#define SVG_CONTENT_TYPE "image/svg+xml"

/* Names are any UTF-8: a character that XML cannot carry is shown as U+FFFD. */
typedef struct {
    const rvg_polygon *polygons;
    const char *const *names; /* NULL, or one for each polygon, NULL where it has none */
    size_t count;
} svg_obstacles;

typedef struct {
    const char *name;
    rvg_pose pose;
    bool any_heading; /* pose.theta is ignored */
} svg_place;

/* Starts zeroed; only the boundary is required. */
typedef struct {
    const char *title;
    rvg_ring boundary;
    svg_obstacles obstacles;
    const svg_place *places;
    size_t place_count;

    /* The plan, if path has poses. */
    rvg_path path;
    rvg_ring footprint;
    svg_obstacles extra; /* the request's own */
} svg_picture;

/* A UTF-8 document of *size bytes and a closing NUL, which the caller frees. NULL without memory.
 */
char *svg_draw(const svg_picture *picture, size_t *size);

#endif
