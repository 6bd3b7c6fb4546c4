/* What the robot can reach from one point by a straight move at one heading.
 *
 * Directions are split into four sectors. A sector is swept outward, one column of cells at a time.
 * Each wall casts a shadow, an interval of slopes; once the sweep is past the wall, its shadow is
 * cut from the beams of slopes that are still open. So the work follows what is in view, not the
 * size of the map. */
#ifndef CORE_COLLISION_VISIBILITY_H
#define CORE_COLLISION_VISIBILITY_H

#include "core/geometry/solid.h"

/* Of two distinct points, exactly one lies east or north of the other. */
typedef enum { EAST, NORTH, WEST, SOUTH, SECTOR_COUNT } sector;

/* How far, as a sine, a direction may be from tangent and still count. */
#define TANGENT_SLACK 1e-4

typedef struct {
    span slopes, depths;
    const wall *wall;
    const piece *pieces, *end; /* those that cast it */
} shadow;

/* The grid in a sector's frame: depth runs along the sector's axis, and offset across it. */
typedef struct {
    int root, lines, direction; /* along the depth */
    int across;                 /* cells */
    double first_depth;         /* where the root's column begins; not positive */
    double root_offset;         /* from the grid's edge, across */
} sweep_axes;

/* Cells of one column, counted across it; `to` is excluded. */
typedef struct {
    int from, to;
} cell_run;

/* Starts zeroed, and may be used again. */
typedef struct {
    const wall_index *index;
    const solid *body;
    vec from;
    sector sector;
    sweep_axes axes;
    int line, wall_line; /* the next columns, counted from the root's, of targets and of walls */
    span_list beams;
    ARRAY(shadow) shadows;
    vec_list outline, hull; /* the solid's vertices, and its hull's, as (depth, offset) */
    span body_depths;
    int column; /* the present one: of the grid's columns or, north and south, of its rows */
    ARRAY(cell_run) runs; /* where beams cross it */
    double depth;         /* at which that column begins */
    double horizon;       /* a depth beyond which all is in shadow */
    bool out_of_memory;
} visibility_sweep;

/* The solid must not be blocked at from. With a cone, only directions tangent to it are swept. */
void sweep_begin(visibility_sweep *view, const wall_index *index, const solid *body, vec from,
                 sector toward, const cone *tangent_to);

/* Moves on to the next column. False when nothing more is in view, or memory has run out. */
bool sweep_advance(visibility_sweep *view);

void sweep_free(visibility_sweep *view);

/* A vector as (depth, offset) in a sector. */
static inline vec in_sector(vec v, sector s) {
    vec turned = s & 1 ? (vec){v.y, v.x} : v;
    return (vec){s & 2 ? -turned.x : turned.x, turned.y};
}

/* Whether a straight move to p, which is in the present column, is free. */
static inline bool sweep_sees(const visibility_sweep *view, vec p) {
    vec to = minus(p, view->from), local = in_sector(to, view->sector);
    double depth = local.x, aside = fabs(local.y);
    if (aside > depth || (aside == depth && (view->sector & 1 || depth == 0))) return false;
    double slope = local.y / depth;
    bool lit = false;
    for (size_t i = 0; i < view->beams.count; i++)
        lit |= (view->beams.at[i].low < slope) & (slope < view->beams.at[i].high);
    for (size_t i = 0; lit && i < view->shadows.count; i++) {
        const shadow *s = &view->shadows.at[i];
        if (!((s->slopes.low <= slope) & (slope <= s->slopes.high) & (depth >= s->depths.low)))
            continue;
        lit = depth < s->depths.high;
        for (const piece *cast = s->pieces; lit && cast < s->end; cast++)
            lit = !piece_meets(cast, minus(s->wall->a, view->from), minus(s->wall->b, view->from),
                               s->wall->normal, to,
                               s->end > s->pieces + 1 ? left_of(to) : (vec){0, 0});
    }
    return lit;
}

#endif
