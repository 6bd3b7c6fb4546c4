#include "server/import/vector/curves.h"

#include "server/import/options.h"

/* In metres. A pillar 0.6 across then has 32 corners, or fewer. */
#define DEFAULT_TOLERANCE 0.01
/* An arc whose middle point is off its chord by less than this share of the chord is straight. */
#define STRAIGHT_ARC 1e-9
/* Relative. GEOS may cut a hundredth off a buffer's distance. */
#define OFFSET_SAFETY 1.02
/* A corner is cut off square where it would reach past this many times the distance. */
#define MITRE_LIMIT 2

double curve_chord_error(double radius, double angle) {
    return 2 * radius * pow(sin(angle / 4), 2);
}

void curve_add_arc(buffer *points, rvg_point from, rvg_point via, rvg_point to,
                   double *chord_error) {
    rvg_point b = {via.x - from.x, via.y - from.y}, c = {to.x - from.x, to.y - from.y};
    double bb = b.x * b.x + b.y * b.y, cc = c.x * c.x + c.y * c.y, cross = b.x * c.y - b.y * c.x;
    if (cc > 0 && !(fabs(cross) > STRAIGHT_ARC * cc)) {
        buffer_add(points, &via, sizeof via);
        return;
    }
    /* The centre, measured from the arc's start. */
    rvg_point centre = cc == 0 ? (rvg_point){b.x / 2, b.y / 2}
                               : (rvg_point){(c.y * bb - b.y * cc) / (2 * cross),
                                             (b.x * cc - c.x * bb) / (2 * cross)};
    double radius = hypot(centre.x, centre.y), start = atan2(-centre.y, -centre.x);
    double sweep = cc == 0 ? 0 : atan2(c.y - centre.y, c.x - centre.x) - start;
    if (cross >= 0 && sweep <= 0) sweep += 2 * M_PI;
    if (cross < 0 && sweep >= 0) sweep -= 2 * M_PI;
    if (!isfinite(sweep * radius)) return; /* the coordinates are refused later */
    int chords = (int)ceil(fabs(sweep) / CURVE_STEP);
    for (int i = 1; i < chords; i++) {
        double angle = start + sweep * i / chords;
        rvg_point point = {from.x + (centre.x + radius * cos(angle)),
                           from.y + (centre.y + radius * sin(angle))};
        buffer_add(points, &point, sizeof point);
    }
    *chord_error = fmax(*chord_error, curve_chord_error(radius, sweep / chords));
}

/* Simplifying may move an edge by d either way, and growing then moves it by d again. */
GEOSGeometry *curve_simplify(feature_list *list, const feature *item, const GEOSGeometry *geometry,
                             double *margin) {
    double tolerance = DEFAULT_TOLERANCE;
    if (!option_length(list->job, PART_TOLERANCE, true, &tolerance)) return NULL;
    double distance = item->chord_error > 0 ? tolerance / 2 : 0;
    *margin = item->half_width + OFFSET_SAFETY * (item->chord_error + distance);
    return features_checked(
        list, distance > 0 ? GEOSTopologyPreserveSimplify_r(list->geos, geometry, distance)
                           : GEOSGeom_clone_r(list->geos, geometry));
}

GEOSGeometry *curve_offset(feature_list *list, const GEOSGeometry *area, double distance) {
    return features_checked(list,
                            GEOSBufferWithStyle_r(list->geos, area, distance, 1, GEOSBUF_CAP_SQUARE,
                                                  GEOSBUF_JOIN_MITRE, MITRE_LIMIT));
}
