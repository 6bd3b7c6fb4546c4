/* A footprint as convex pieces, at one heading or swept between two.
 *
 * A solid is the footprint turned to the heading and then mirrored in its origin. So the Minkowski
 * sum of a wall and a piece is a configuration-space obstacle: the robot collides when its origin
 * is inside one. The sums are tested by separating axes, and never built as polygons. */
#ifndef CORE_GEOMETRY_SOLID_H
#define CORE_GEOMETRY_SOLID_H

#include "core/geometry/footprint.h"
#include "core/geometry/walls.h"

/* A vertex, and the side that leaves it counter-clockwise: dot(normal, p) <= offset inside. */
typedef struct {
    vec at, normal;
    double offset;
} side;

typedef struct {
    const side *sides;
    int count;
    box bounds;
    double radius;
} piece;

/* Starts zeroed, and may be made again. */
typedef struct {
    ARRAY(piece) pieces;
    ARRAY(side) sides;
    vec_list hull; /* convex, of all pieces */
    box bounds;
    double extent; /* how far it reaches along either axis */
} solid;

/* Holds the grown footprint at each heading from theta to theta + sweep, at most a quarter turn. */
rvg_status solid_make(solid *body, const footprint *shape, growth by, double theta, double sweep);
void solid_free(solid *body);

static inline span piece_along(const piece *p, vec axis) {
    span s = EMPTY_SPAN;
    for (int i = 0; i < p->count; i++) s = span_with(s, dot(axis, p->sides[i].at));
    return s;
}

/* Whether the move from the origin to `to` meets the sum of the piece and the wall from a to b.
 * across is any normal of the move, or zero to leave that axis out. Touching is meeting. */
static inline bool piece_meets(const piece *p, vec a, vec b, vec normal, vec to, vec across) {
    span s = piece_along(p, normal);
    double wall_at = dot(normal, a), to_at = dot(normal, to);
    if (wall_at + s.high < lesser(0, to_at) || wall_at + s.low > greater(0, to_at)) return false;
    if (across.x != 0 || across.y != 0) {
        s = piece_along(p, across);
        double a_at = dot(across, a), b_at = dot(across, b);
        if (greater(a_at, b_at) + s.high < 0 || lesser(a_at, b_at) + s.low > 0) return false;
    }
    for (const side *e = p->sides; e < p->sides + p->count; e++)
        if (greater(dot(e->normal, a), dot(e->normal, b)) + e->offset <
            lesser(0, dot(e->normal, to)))
            return false;
    return true;
}

/* A wall that the robot meets as its origin goes straight from one point to the other, or NULL. If
 * they differ, the first must be free. */
const wall *solid_obstruction(const solid *body, const wall_index *index, vec from, vec to);

static inline bool solid_is_blocked(const solid *body, const wall_index *index, vec from, vec to) {
    return solid_obstruction(body, index, from, to) != NULL;
}

/* The same answer, but quicker in a series of similar moves. It first tries *suspect, which starts
 * as NULL and keeps the last wall of this index that was in the way. */
bool solid_is_blocked_again(const solid *body, const wall_index *index, vec from, vec to,
                            const wall **suspect);

/* Takes from *open, fractions of the segment, where the solid grown by margin meets a wall. */
rvg_status solid_clip(const solid *body, const wall_index *index, vec from, vec to, double margin,
                      span_list *open);

#endif
