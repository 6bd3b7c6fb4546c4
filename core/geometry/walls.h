/* Walls and convex corners, and the uniform grid that finds those near a segment. */
#ifndef CORE_GEOMETRY_WALLS_H
#define CORE_GEOMETRY_WALLS_H

#include "core/geometry/vec.h"

/* Both of its sides block, so walls need no union, winding or order. */
typedef struct {
    vec a, b, normal;
    uint32_t owner;    /* its polygon */
    bool cut_a, cut_b; /* that end is only where the index cut it */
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

/* Walls are cut to at most a cell's length, and each is filed once, under its midpoint. Cells are
 * numbered row by row, and their contents are sorted by position. */
typedef struct {
    vec low;
    double cell, per_cell;
    double overhang; /* how far a wall reaches from its midpoint, along either axis */
    int columns, rows;
    wall *walls;
    corner *corners;
    size_t wall_count, corner_count;
    uint32_t *wall_starts, *corner_starts; /* per cell, and one more */
} wall_index;

/* The grid covers the walls and a margin round them. Free *index even on failure. */
rvg_status wall_index_build(wall_index *index, const outlines *lines, double least_cell,
                            double margin);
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
static inline vec cell_centre(const wall_index *index, uint32_t cell) {
    uint32_t row = cell / index->columns, column = cell % index->columns;
    return plus(index->low, times((vec){column + 0.5, row + 0.5}, index->cell));
}

/* Goes once through all walls, or all corners, within reach of a segment along both axes, and
 * through some that are further off. */
typedef struct {
    const wall_index *index;
    vec a, b; /* a is the lower */
    double reach, slope;
    int row, last_row;
    uint32_t next, end;
} strip;

static inline strip strip_along(const wall_index *index, vec a, vec b, double reach) {
    strip s = {.index = index, .a = a.y < b.y ? a : b, .b = a.y < b.y ? b : a};
    s.reach = reach + index->overhang;
    s.slope = s.b.y - s.a.y > s.reach ? (s.b.x - s.a.x) / (s.b.y - s.a.y) : NAN;
    s.row = row_of(index, s.a.y - s.reach);
    s.last_row = row_of(index, s.b.y + s.reach);
    return s;
}

static inline bool strip_advance(strip *s, const uint32_t *starts) {
    const wall_index *index = s->index;
    while (s->next == s->end) {
        if (s->row > s->last_row) return false;
        double from = s->a.x, to = s->b.x;
        if (!isnan(s->slope)) {
            double bottom = index->low.y + s->row * index->cell - s->a.y, rise = s->b.y - s->a.y;
            from = s->a.x + s->slope * clamp(bottom - s->reach, 0, rise);
            to = s->a.x + s->slope * clamp(bottom + index->cell + s->reach, 0, rise);
        }
        const uint32_t *row = starts + (size_t)s->row++ * index->columns;
        s->next = row[column_of(index, lesser(from, to) - s->reach)];
        s->end = row[column_of(index, greater(from, to) + s->reach) + 1];
    }
    return true;
}

static inline const wall *strip_next_wall(strip *s) {
    return strip_advance(s, s->index->wall_starts) ? &s->index->walls[s->next++] : NULL;
}
static inline const corner *strip_next_corner(strip *s) {
    return strip_advance(s, s->index->corner_starts) ? &s->index->corners[s->next++] : NULL;
}

/* Whether no wall comes nearer to p than radius. */
bool disc_is_clear(const wall_index *index, vec p, double radius);

#endif
