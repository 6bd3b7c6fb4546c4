/* The rules that go by the robot's origin: cost factors and one-way zones. */
#ifndef CORE_ZONES_TRACK_H
#define CORE_ZONES_TRACK_H

#include "core/motion/step.h"
#include "core/zones/zones.h"

/* Holds the origin's whole track. */
static inline box track_bounds(const step *motion) {
    return box_grown(box_of(position(motion->from), position(motion->to)), step_bend(motion, 1, 0));
}

/* A step that crosses more edges than this looks for the rest when it gets there. */
#define CROSSINGS_AT_ONCE 32

/* Goes in order through the pieces into which the edges of zones with some rules cut a step. */
typedef struct {
    const rvg_zones *zones;
    const step *motion;
    unsigned rules;
    span when;  /* of the present piece */
    vec middle; /* of its track: the zones that hold this point hold the whole piece */
    vec normal; /* of the edge at which it ends, to either side; zero at the end of the step */
    int next, count;
    struct edge_crossing {
        double t;
        vec normal;
    } crossings[CROSSINGS_AT_ONCE];
} step_pieces;

void pieces_begin(step_pieces *pieces, const rvg_zones *zones, const step *motion, unsigned rules);
bool next_piece(step_pieces *pieces);

/* The step's length, each piece of it times its cost factor. */
double weighted_length(const rvg_zones *zones, const step *motion);

/* How far the origin moves against a unit direction in a part of the step. */
double travel_against(const step *motion, span when, vec direction);

/* The first one-way zone that the step breaks, or NULL; *t, unless t is NULL, is then where the
 * piece at fault begins. It may go against a zone by `tolerance`, or by any length within that
 * distance of the zone's edge. */
const zone *one_way_broken(const rvg_zones *zones, const step *motion, double tolerance, double *t);

#endif
