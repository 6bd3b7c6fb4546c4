/* An estimate of the objective between any point and one source, to lead a search. It is worked out
 * only as far as it is asked for, and needs no graph. It knows the robot's width, the zones and the
 * preferred clearance, but not headings, so turns, reversing and cusps cost it nothing. */
#ifndef CORE_GUIDE_GUIDE_H
#define CORE_GUIDE_GUIDE_H

#include "core/guide/wavefront.h"

typedef ARRAY(node_ref) node_refs;

/* Starts zeroed, and may be begun again. */
typedef struct {
    wavefront front;
    vec source, focus;
    bool toward_source;
    double overhang;    /* how far the robot's origin can be from where the grid's disc can */
    bool origin_is_out; /* of the footprint, so that it can pass over walls */
    node_refs near, pocket;
} guide;

/* The robot travels toward the source, or else from it. Points near the way between source and
 * focus are the quickest to ask for. aim must outlive the guide's use. */
rvg_status guide_begin(guide *g, const objective *aim, vec source, vec focus, bool toward_source);

/* Writes the estimate for the robot's origin at p, which is infinite if p is cut off from the
 * source. *downhill, unless it is NULL, is the unit direction from p along the way to the source;
 * zero where there is none. Equal series of calls get equal answers. After a failure, begin again.
 */
rvg_status guide_cost(guide *g, vec p, double *cost, vec *downhill);

/* The way from a point, for a search that must keep to the right side of a zone's edge. */
typedef struct {
    double rate; /* what a length counts at its start */
    vec start;   /* a point close by, in the cheapest zone there */
    vec bend;    /* the end of the straight run from that */
} guide_run;

/* Of the point for which guide_cost has just given a finite cost. */
guide_run guide_last_run(const guide *g);

/* Replaces *points with the way from that point, a cell or so apart, nearly to the source. */
rvg_status guide_last_way(guide *g, vec_list *points);

size_t guide_bytes(const guide *g);
void guide_free(guide *g);

#endif
