/* Walls and convex corners, and the uniform grid that finds those near a segment. */
#ifndef CORE_GEOMETRY_WALLS_H
#define CORE_GEOMETRY_WALLS_H

#include "core/geometry/vec.h"

/* Walls need no union, winding or order: both sides block. */
typedef struct {
    vec a, b, normal;
    uint32_t owner;            /* its polygon */
    bool concave_a, concave_b; /* in an index: the wall ends there, and not at a convex corner */
    /* 1 if the polygon lies behind the normal along the whole wall, -1 if in front, 0 if unknown.
     * A wall can be skipped when it is approached from inside its polygon (back-face culling). */
    int8_t open_side;
} wall;

typedef struct {
    vec at;
    cone normals;
    uint32_t owner;
} corner;

typedef struct {
    ARRAY(wall) walls;
    ARRAY(corner) corners;
} outlines;

wall wall_between(vec a, vec b, uint32_t owner);
void outlines_free(outlines *lines);

int compare_corners(const void *first, const void *second);

/* In cells. Added to a reach, so that rounding at a border between cells hides nothing. */
#define CELL_ROUNDING 1e-6

/* A vector type, so that two boxes are compared in one instruction. */
typedef float four_floats __attribute__((vector_size(16)));

typedef int32_t four_flags __attribute__((vector_size(16)));

static inline bool any_of(four_flags flags) {
#ifdef __SSE__
    return __builtin_ia32_movmskps((four_floats)flags) != 0;
#else
    return (flags[0] | flags[1] | flags[2] | flags[3]) != 0;
#endif
}

/* Walls are cut to at most a cell's length, and each is filed once, under its midpoint. Cells are
 * numbered row by row, and their contents are sorted by position. */
typedef struct {
    vec low;
    double cell, per_cell;
    double overhang; /* how far a wall reaches from its midpoint, along either axis */
    int columns, rows;
    wall *walls;
    four_floats *boxes; /* per wall, in cells: least x, least y, -greatest x, -greatest y */
    corner *corners;
    size_t wall_count, corner_count;
    uint32_t *wall_starts, *corner_starts; /* per cell, and one more */
} wall_index;

/* Free *index even if one of these three fails. */
rvg_status wall_index_build(wall_index *index, const outlines *lines);

/* On a grid over bounds whose cell is least_cell times a power of two, so that it stays the same
 * when a few walls come or go. */
rvg_status wall_index_build_stable(wall_index *index, const outlines *lines, box bounds,
                                   double least_cell);

/* base's walls and corners and some more, on base's grid. */
rvg_status wall_index_extend(wall_index *index, const wall_index *base, const outlines *more);

size_t wall_index_bytes(const wall_index *index);
void wall_index_free(wall_index *index);

static inline size_t cell_count(const wall_index *index) {
    return (size_t)index->columns * index->rows;
}
static inline int column_of(const wall_index *index, double x) {
    return (int)clamp((x - index->low.x) * index->per_cell, 0, index->columns - 1);
}
static inline int row_of(const wall_index *index, double y) {
    return (int)clamp((y - index->low.y) * index->per_cell, 0, index->rows - 1);
}
static inline uint32_t cell_of(const wall_index *index, vec p) {
    return (uint32_t)(row_of(index, p.y) * index->columns + column_of(index, p.x));
}

/* A rectangle of cells, ends included. */
typedef struct {
    int left, bottom, right, top;
} cell_block;

static inline cell_block cells_under(const wall_index *index, box area) {
    return (cell_block){column_of(index, area.low.x), row_of(index, area.low.y),
                        column_of(index, area.high.x), row_of(index, area.high.y)};
}
static inline box block_bounds(const wall_index *index, cell_block b) {
    return (box){plus(index->low, times((vec){b.left, b.bottom}, index->cell)),
                 plus(index->low, times((vec){b.right + 1, b.top + 1}, index->cell))};
}
static inline bool block_holds(const wall_index *index, cell_block b, vec p) {
    int column = column_of(index, p.x), row = row_of(index, p.y);
    return column >= b.left && column <= b.right && row >= b.bottom && row <= b.top;
}

#define STRIP_BATCH 16

/* A broad-phase iterator. It yields once each wall, or each corner, that is within reach of a
 * segment along both axes, and some that are further off. Its lengths are in cells. */
typedef struct {
    const wall_index *index;
    vec a, b; /* a is the lower */
    vec reach;
    double overhang, slope;
    int row, last_row;
    uint32_t next, end;
    four_floats limits; /* for a box in this row */
    /* Walls are picked in batches, with no branch on each, since that could not be predicted. */
    uint32_t picked[STRIP_BATCH], picked_count, taken;
} strip;

/* The second has a reach along each axis. */
strip strip_along(const wall_index *index, vec a, vec b, double reach);
void strip_begin(strip *s, const wall_index *index, vec a, vec b, vec reach);

bool strip_pick_walls(strip *s);
const corner *strip_next_corner(strip *s);

static inline const wall *strip_next_wall(strip *s) {
    if (s->taken == s->picked_count && !strip_pick_walls(s)) return NULL;
    return &s->index->walls[s->picked[s->taken++]];
}

/* Whether no wall comes nearer to p than radius. */
bool disc_is_clear(const wall_index *index, vec p, double radius);

#endif
