/* The curves of a DXF as chains of chords. They are made here because GDAL does not say how far its
 * own chords lie from a curve, and gets some curves wrong: it drops an arc whose angles are out of
 * range, misplaces the ends of some bulges, and passes over the short knot spans of a spline. */
#ifndef RVGD_IMPORT_DXF_CHAIN_H
#define RVGD_IMPORT_DXF_CHAIN_H

#include "server/import/gdal/dxf_groups.h"
#include "server/import/gdal/dxf_point.h"
#include "server/import/vector/features.h"

/* Starts zeroed but for the list. Its owner frees points. */
typedef struct {
    feature_list *list;
    buffer points;      /* of point3 */
    double chord_error; /* how far the curves may lie from the chords */
} chain;

/* The points centre + u cos t + v sin t. The axes u and v are at right angles. */
typedef struct {
    point3 centre, u, v;
} ellipse;

/* The point whose x has this code; its y and z have the codes 10 and 20 higher. */
point3 member_point(cursor members, long code);

/* Of an entity's plane, with length 1. */
point3 member_normal(cursor members);

size_t chain_size(const chain *line);
point3 *chain_points(const chain *line);

/* These return false once the job has failed. */
bool chain_add(chain *line, point3 point);

/* Each point whose x has this code. */
bool chain_add_points(chain *line, cursor members, long code);

/* Goes from t = start up to end, in radians, or down to it if the arc is clockwise. Ends that are
 * whole turns apart give the whole ellipse. */
bool chain_add_arc(chain *line, ellipse shape, double start, double end, bool is_clockwise);

/* A polyline's vertices at height z, each of which starts at a group with this code. */
bool chain_add_vertices(chain *line, cursor vertices, long code, double z, bool is_closed);

/* Also false if the groups are no B-spline, as when they have only points that it passes through.
 */
bool chain_add_spline(chain *line, cursor members, long degree_code, long weight_code);

/* Cubic Bezier curves, each of which starts at the last control point of the one before. */
bool chain_add_cubics(chain *line, const chain *controls);

/* The spline through the groups' fit points. Also false if they have fewer than two, or if the job
 * had failed before. */
bool chain_add_fitted(chain *line, cursor members, bool is_closed);

/* Adds each loop of a hatch, and its number of points, a size_t, to sizes. Also false if an edge
 * cannot be read. */
bool chain_add_hatch(chain *line, cursor members, buffer *sizes);

#endif
