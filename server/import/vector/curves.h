/* Curves become chords, which cut inside them. Each feature therefore keeps its chord_error, and
 * grows by it when it is written. */
#ifndef RVGD_IMPORT_CURVES_H
#define RVGD_IMPORT_CURVES_H

#include "server/base/buffer.h"
#include "server/import/vector/features.h"

/* The angle that one chord spans at most. It then lies within 0.06 % of the radius of its arc. */
#define CURVE_STEP_DEGREES 4

/* Appends the inner points of the arc through three points, and raises *chord_error to theirs. An
 * arc that ends where it starts is the whole circle, with via opposite. */
void curve_add_arc(buffer *points, rvg_point from, rvg_point via, rvg_point to,
                   double *chord_error);

/* Which of a geometry's edges may be chords. */
typedef enum {
    CHORDS_NONE,
    CHORDS_OF_CIRCLES,   /* those in a run of equal edges with slight turns */
    CHORDS_OF_ANY_CURVE, /* those in a run of similar edges with modest turns */
    CHORDS_ALL,
} chord_kind;

/* Estimates the error of chords that another program made with that step. */
double curve_estimate_error(feature_list *list, const GEOSGeometry *geometry, chord_kind kind);

/* A copy of an element or an area of item, with as few chords as the tolerance option allows. Sets
 * *margin to how far the copy must grow to cover the true shape. */
GEOSGeometry *curve_simplify(feature_list *list, const feature *item, const GEOSGeometry *geometry,
                             double *margin);

/* An area grown by distance, or shrunk by a negative one, with sharp corners. */
GEOSGeometry *curve_offset(feature_list *list, const GEOSGeometry *area, double distance);

#endif
