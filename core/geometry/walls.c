#include "core/geometry/walls.h"

#include <string.h>

#include "core/base/status.h"

/* Long walls are cut at most this often per wall on average, which keeps the index linear. */
#define CUTS_PER_WALL 4
#define CELL_GROWTH 1.5            /* between tries at a cell size that meets that bound */
#define SPARE_CELLS 8              /* so that a few walls still get a grid */
#define MAX_WALLS (INT32_MAX / 16) /* so that their parts and cells can be numbered */
#define LEAST_CELL 1e-100          /* keeps 1 / cell finite for a map of no size */
/* Half a wall's extent, and a little for the rounding of its midpoint. */
#define OVERHANG_SHARE 0.501

wall wall_between(vec a, vec b, uint32_t owner) {
    bool swap = compare_points(a, b) > 0;
    wall w = {.a = swap ? b : a, .b = swap ? a : b, .owner = owner};
    w.normal = left_of(unit(minus(w.b, w.a)));
    return w;
}

void outlines_free(outlines *lines) {
    free(lines->walls.at);
    free(lines->corners.at);
}

static void set_grid(wall_index *index, box bounds, double cell) {
    vec size = minus(bounds.high, bounds.low);
    *index = (wall_index){.low = bounds.low,
                          .cell = cell,
                          .per_cell = 1 / cell,
                          .columns = (int)(size.x / cell) + 1,
                          .rows = (int)(size.y / cell) + 1};
}

/* About one wall to a cell, and few enough cuts that the index stays linear in size. */
static double ideal_cell(const outlines *lines, box bounds) {
    vec size = minus(bounds.high, bounds.low);
    double count = (double)lines->walls.count + SPARE_CELLS;
    double cell = greater(sqrt(size.x * size.y / count), greater(size.x, size.y) / count);
    for (cell = greater(cell, LEAST_CELL);; cell *= CELL_GROWTH) {
        double cuts = 0;
        for (size_t i = 0; i < lines->walls.count; i++)
            cuts += floor(distance(lines->walls.at[i].a, lines->walls.at[i].b) / cell);
        if (cuts <= CUTS_PER_WALL * count) return cell;
    }
}

static int parts_of(const wall_index *index, const wall *w) {
    return (int)(greater(fabs(w->b.x - w->a.x), fabs(w->b.y - w->a.y)) * index->per_cell) + 1;
}

static wall part_of(const wall *w, int part, int parts) {
    wall cut = *w;
    cut.concave_a = part == 0;
    cut.concave_b = part + 1 == parts;
    if (!cut.concave_a) cut.a = between(w->a, w->b, (double)part / parts);
    if (!cut.concave_b) cut.b = between(w->a, w->b, (part + 1.0) / parts);
    return cut;
}

static int by_ends(const void *first, const void *second) {
    const wall *a = first, *b = second;
    int order = compare_points(a->a, b->a);
    if (!order) order = compare_points(a->b, b->b);
    return order ? order : COMPARE(a->owner, b->owner);
}

int compare_corners(const void *first, const void *second) {
    const corner *a = first, *b = second;
    int order = compare_points(a->at, b->at);
    if (!order) order = compare_points(a->normals.first, b->normals.first);
    if (!order) order = compare_points(a->normals.last, b->normals.last);
    return order ? order : COMPARE(a->owner, b->owner);
}

/* Turns each cell's count into its end, from which filing counts down to its start. */
static size_t counts_to_ends(uint32_t *starts, size_t cells) {
    for (size_t cell = 1; cell <= cells; cell++) starts[cell] += starts[cell - 1];
    return starts[cells];
}

static void sort_cells(void *items, size_t size, const uint32_t *starts, size_t cells,
                       int (*compare)(const void *, const void *)) {
    for (size_t cell = 0; cell < cells; cell++)
        if (starts[cell + 1] - starts[cell] > 1)
            qsort((char *)items + starts[cell] * size, starts[cell + 1] - starts[cell], size,
                  compare);
}

/* Counts while index->walls is NULL, and files after. */
static void file_walls(wall_index *index, const outlines *lines) {
    for (size_t i = 0; i < lines->walls.count; i++) {
        int parts = parts_of(index, &lines->walls.at[i]);
        for (int k = 0; k < parts; k++) {
            wall part = part_of(&lines->walls.at[i], k, parts);
            uint32_t *start = &index->wall_starts[cell_of(index, between(part.a, part.b, 0.5))];
            double extent = greater(fabs(part.b.x - part.a.x), fabs(part.b.y - part.a.y));
            index->overhang = greater(index->overhang, extent * OVERHANG_SHARE);
            if (index->walls)
                index->walls[--*start] = part;
            else
                ++*start;
        }
    }
}

static vec in_cells(const wall_index *index, vec p) {
    return times(minus(p, index->low), index->per_cell);
}

static int compare_with_corner(const void *p, const void *c) {
    return compare_points(*(const vec *)p, ((const corner *)c)->at);
}

static bool has_corner_at(const wall_index *index, vec p) {
    const uint32_t *starts = index->corner_starts + cell_of(index, p);
    return bsearch(&p, index->corners + starts[0], starts[1] - starts[0], sizeof(corner),
                   compare_with_corner);
}

static rvg_status fill_grid(wall_index *index, const outlines *lines) {
    if (lines->walls.count > MAX_WALLS) return RVG_NO_MEMORY;
    size_t cells = cell_count(index);
    TRY_MEMORY(index->wall_starts = allocate(cells + 1, sizeof(uint32_t)));
    TRY_MEMORY(index->corner_starts = allocate(cells + 1, sizeof(uint32_t)));

    file_walls(index, lines);
    index->wall_count = counts_to_ends(index->wall_starts, cells);
    TRY_MEMORY(index->walls = allocate(index->wall_count, sizeof(wall)));
    file_walls(index, lines);
    sort_cells(index->walls, sizeof(wall), index->wall_starts, cells, by_ends);

    const corner *corners = lines->corners.at;
    for (size_t i = 0; i < lines->corners.count; i++)
        index->corner_starts[cell_of(index, corners[i].at)]++;
    index->corner_count = counts_to_ends(index->corner_starts, cells);
    TRY_MEMORY(index->corners = allocate(index->corner_count, sizeof(corner)));
    for (size_t i = 0; i < lines->corners.count; i++)
        index->corners[--index->corner_starts[cell_of(index, corners[i].at)]] = corners[i];
    sort_cells(index->corners, sizeof(corner), index->corner_starts, cells, compare_corners);
    TRY_MEMORY(index->boxes = allocate(index->wall_count, sizeof(four_floats)));
    for (wall *w = index->walls; w < index->walls + index->wall_count; w++) {
        box b = box_of(in_cells(index, w->a), in_cells(index, w->b));
        index->boxes[w - index->walls] = (four_floats){b.low.x, b.low.y, -b.high.x, -b.high.y};
        w->concave_a = w->concave_a && !has_corner_at(index, w->a);
        w->concave_b = w->concave_b && !has_corner_at(index, w->b);
    }
    return RVG_OK;
}

rvg_status wall_index_build(wall_index *index, const outlines *lines) {
    box bounds = lines->walls.count ? EMPTY_BOX : (box){{0, 0}, {1, 1}};
    for (size_t i = 0; i < lines->walls.count; i++)
        bounds = box_with(box_with(bounds, lines->walls.at[i].a), lines->walls.at[i].b);
    set_grid(index, bounds, ideal_cell(lines, bounds));
    return fill_grid(index, lines);
}

rvg_status wall_index_build_stable(wall_index *index, const outlines *lines, box bounds,
                                   double least_cell) {
    double ideal = ideal_cell(lines, bounds), cell = least_cell;
    while (2 * cell <= ideal) cell *= 2;
    set_grid(index, bounds, cell);
    return fill_grid(index, lines);
}

/* In each cell, the items of a and then those of b. NULL when memory runs out. */
static void *merge_cells(size_t cells, size_t size, const void *a, const uint32_t *a_starts,
                         const void *b, const uint32_t *b_starts) {
    char *both = malloc(((size_t)a_starts[cells] + b_starts[cells] + 1) * size), *end = both;
    for (size_t cell = 0, copied = 0; both && cell < cells; cell++) {
        size_t of_b = (b_starts[cell + 1] - b_starts[cell]) * size;
        if (of_b == 0 && cell + 1 < cells) continue;
        size_t of_a = a_starts[cell + 1] * size - copied;
        memcpy(end, (const char *)a + copied, of_a);
        memcpy(end + of_a, (const char *)b + b_starts[cell] * size, of_b);
        copied += of_a;
        end += of_a + of_b;
    }
    return both;
}

/* Adds base's walls and corners to those of an index on the same grid. */
static rvg_status merge_indices(wall_index *index, const wall_index *base) {
    wall_index own = *index;
    size_t cells = cell_count(index);
    index->walls = merge_cells(cells, sizeof(wall), base->walls, base->wall_starts, own.walls,
                               own.wall_starts);
    index->boxes = merge_cells(cells, sizeof(four_floats), base->boxes, base->wall_starts,
                               own.boxes, own.wall_starts);
    index->corners = merge_cells(cells, sizeof(corner), base->corners, base->corner_starts,
                                 own.corners, own.corner_starts);
    free(own.walls);
    free(own.boxes);
    free(own.corners);
    for (size_t cell = 0; cell <= cells; cell++) {
        index->wall_starts[cell] += base->wall_starts[cell];
        index->corner_starts[cell] += base->corner_starts[cell];
    }
    index->wall_count += base->wall_count;
    index->corner_count += base->corner_count;
    index->overhang = greater(own.overhang, base->overhang);
    return index->walls && index->boxes && index->corners ? RVG_OK : RVG_NO_MEMORY;
}

rvg_status wall_index_extend(wall_index *index, const wall_index *base, const outlines *more) {
    *index = (wall_index){base->low, base->cell, base->per_cell, .columns = base->columns,
                          .rows = base->rows};
    TRY(fill_grid(index, more));
    return merge_indices(index, base);
}

size_t wall_index_bytes(const wall_index *index) {
    return index->wall_count * (sizeof(wall) + sizeof(four_floats)) +
           index->corner_count * sizeof(corner) + 2 * cell_count(index) * sizeof(uint32_t);
}

void wall_index_free(wall_index *index) {
    free(index->walls);
    free(index->boxes);
    free(index->corners);
    free(index->wall_starts);
    free(index->corner_starts);
}

void strip_begin(strip *s, const wall_index *index, vec a, vec b, vec reach) {
    s->index = index;
    s->a = in_cells(index, a.y < b.y ? a : b);
    s->b = in_cells(index, a.y < b.y ? b : a);
    s->reach = plus(times(reach, index->per_cell), (vec){CELL_ROUNDING, CELL_ROUNDING});
    s->overhang = index->overhang * index->per_cell;
    s->slope = s->b.y - s->a.y > 1 ? (s->b.x - s->a.x) / (s->b.y - s->a.y) : NAN;
    s->row = (int)clamp(s->a.y - s->reach.y - s->overhang, 0, index->rows - 1);
    s->last_row = (int)clamp(s->b.y + s->reach.y + s->overhang, 0, index->rows - 1);
    s->next = s->end = s->picked_count = s->taken = 0;
}

strip strip_along(const wall_index *index, vec a, vec b, double reach) {
    strip s;
    strip_begin(&s, index, a, b, (vec){reach, reach});
    return s;
}

/* Rounding to float is monotonic, so boxes that overlap as doubles still do as floats. */
static inline void enter_next_row(strip *s, const uint32_t *starts) {
    int columns = s->index->columns;
    vec margin = {s->reach.x + s->overhang, s->reach.y + s->overhang};
    double from = s->a.x, to = s->b.x;
    if (!isnan(s->slope)) {
        double bottom = s->row - s->a.y, rise = s->b.y - s->a.y;
        from = s->a.x + s->slope * clamp(bottom - margin.y, 0, rise);
        to = s->a.x + s->slope * clamp(bottom + 1 + margin.y, 0, rise);
    }
    double left = lesser(from, to), right = greater(from, to);
    const uint32_t *row = starts + (size_t)s->row++ * columns;
    s->next = row[(int)clamp(left - margin.x, 0, columns - 1)];
    s->end = row[(int)clamp(right + margin.x, 0, columns - 1) + 1];
    s->limits = (four_floats){right + s->reach.x, s->b.y + s->reach.y, s->reach.x - left,
                              s->reach.y - s->a.y};
}

bool strip_pick_walls(strip *s) {
    const four_floats *boxes = s->index->boxes;
    uint32_t count = 0;
    while (count < STRIP_BATCH / 2) {
        if (s->next == s->end) {
            if (s->row > s->last_row) break;
            enter_next_row(s, s->index->wall_starts);
        }
        uint32_t i = s->next, end = s->end;
        for (four_floats limits = s->limits; i < end && count < STRIP_BATCH; i++) {
            s->picked[count] = i;
            count += !any_of(boxes[i] > limits);
        }
        s->next = i;
    }
    s->taken = 0;
    s->picked_count = count;
    return count > 0;
}

const corner *strip_next_corner(strip *s) {
    while (s->next == s->end) {
        if (s->row > s->last_row) return NULL;
        enter_next_row(s, s->index->corner_starts);
    }
    return &s->index->corners[s->next++];
}

bool disc_is_clear(const wall_index *index, vec p, double radius) {
    strip near = strip_along(index, p, p, radius);
    for (const wall *w; (w = strip_next_wall(&near));) {
        if (fabs(dot(w->normal, minus(p, w->a))) >= radius) continue;
        vec gap = from_segment(p, w->a, w->b);
        if (dot(gap, gap) < radius * radius) return false;
    }
    return true;
}
