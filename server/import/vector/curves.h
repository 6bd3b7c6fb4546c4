/* Curves become chords, which cut inside them. Each feature therefore keeps its chord_error, and
 * grows by it when it is written. */
#ifndef RVGD_IMPORT_CURVES_H
#define RVGD_IMPORT_CURVES_H

#include <math.h>

#include "server/base/buffer.h"
#include "server/import/vector/features.h"

/* The angle that one chord spans at most, 4 degrees. It then lies within 0.06 % of the radius of
 * its arc. */
#define CURVE_STEP (M_PI / 45)

/* How far an arc of that angle lies from its chord. */
double curve_chord_error(double radius, double angle);

/* Appends the inner points of the arc through three points, and raises *chord_error to theirs. An
 * arc that ends where it starts is the whole circle, with via opposite. */
void curve_add_arc(buffer *points, rvg_point from, rvg_point via, rvg_point to,
                   double *chord_error);

/* A copy of an element or an area of item, with as few chords as the tolerance option allows. Sets
 * *margin to how far the copy must grow to cover the true shape. */
GEOSGeometry *curve_simplify(feature_list *list, const feature *item, const GEOSGeometry *geometry,
                             double *margin);

/* An area grown by distance, or shrunk by a negative one, with sharp corners. */
GEOSGeometry *curve_offset(feature_list *list, const GEOSGeometry *area, double distance);

#endif
