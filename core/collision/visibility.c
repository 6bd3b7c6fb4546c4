#include "core/collision/visibility.h"

#include "core/geometry/spans.h"

/* Per cell of the grid's size: more than the rounding of a sum of a few floats. */
#define FLOAT_ROUNDING 2e-6

/* Slopes. A little wider than a sector, since beams are open intervals and must hold its edges. */
static const span whole_sector = {-1.001, 1.001};

static sweep_axes axes_of(const visibility_sweep *view) {
    const wall_index *index = view->index;
    vec root = minus(view->from, index->low);
    sweep_axes b = {.direction = view->sector & 2 ? -1 : 1};
    bool upright = view->sector & 1;
    b.root = upright ? row_of(index, view->from.y) : column_of(index, view->from.x);
    b.lines = upright ? index->rows : index->columns;
    b.across = upright ? index->columns : index->rows;
    b.root_offset = upright ? root.x : root.y;
    double inside = (upright ? root.y : root.x) - b.root * index->cell;
    b.first_depth = b.direction > 0 ? -inside : inside - index->cell;
    return b;
}

static void add_beam(visibility_sweep *view, span beam) {
    if (!(beam.low < beam.high)) return;
    view->out_of_memory |= !PUSH(view->beams, beam);
}

/* The tangents run one way where dot(first) <= 0 <= dot(last), and the other way where reversed. */
static void add_tangent_beams(visibility_sweep *view, cone normals) {
    vec first = in_sector(normals.first, view->sector),
        last = in_sector(normals.last, view->sector);
    double slack = 2 * TANGENT_SLACK;
    span one =
        span_where(span_where(whole_sector, first.x - slack, first.y), -last.x - slack, -last.y);
    span two =
        span_where(span_where(whole_sector, -first.x - slack, -first.y), last.x - slack, last.y);
    span lower = one.low < two.low ? one : two, upper = one.low < two.low ? two : one;
    if (lower.low < lower.high && upper.low < upper.high && upper.low <= lower.high) {
        add_beam(view, (span){lower.low, greater(lower.high, upper.high)});
        return;
    }
    add_beam(view, lower);
    add_beam(view, upper);
}

static span depths_of(box bounds, sector s) {
    double a = in_sector(bounds.low, s).x, b = in_sector(bounds.high, s).x;
    return (span){lesser(a, b), greater(a, b)};
}

void sweep_begin(visibility_sweep *view, const wall_index *index, const solid *body, vec from,
                 sector toward, const cone *tangent_to) {
    view->index = index;
    view->body = body;
    view->from = from;
    view->sector = toward;
    view->line = 0;
    view->depth = -INFINITY;
    view->wall_line = -(int)((index->overhang + body->extent) * index->per_cell) - 1;
    view->beams.count = view->shadows.count = 0;
    view->out_of_memory =
        !RESIZE(view->outline, body->sides.count) || !RESIZE(view->hull, body->hull.count);
    if (view->out_of_memory) return;
    if (tangent_to)
        add_tangent_beams(view, *tangent_to);
    else
        add_beam(view, whole_sector);
    if (view->beams.count == 0) return;
    view->axes = axes_of(view);
    view->horizon = INFINITY;
    view->out_of_memory |= !RESERVE(view->runs, (size_t)view->axes.across);
    for (size_t i = 0; i < body->sides.count; i++)
        view->outline.at[i] = in_sector(body->sides.at[i].at, toward);
    for (size_t i = 0; i < body->hull.count; i++)
        view->hull.at[i] = in_sector(body->hull.at[i], toward);
    view->body_depths = depths_of(body->bounds, toward);
}

/* The shadow of a grown wall that reaches behind the root, which is unbounded on one side. */
static span slopes_alongside(const vec *outline, int count, vec a, vec b) {
    span slopes = EMPTY_SPAN;
    vec ahead = {0, 0}, behind = {INFINITY, 0};
    for (int i = 0; i < 2 * count; i++) {
        vec p = plus(i & 1 ? a : b, outline[i / 2]);
        if (p.x > 0) slopes = span_with(slopes, p.y / p.x);
        if (p.x > ahead.x) ahead = p;
        if (p.x < behind.x) behind = p;
    }
    return span_with(slopes, cross(ahead, behind) > 0 ? INFINITY : -INFINITY);
}

static span slopes_ahead(const vec *outline, int count, vec a, vec b) {
    span of_a = EMPTY_SPAN, of_b = EMPTY_SPAN;
    for (int i = 0; i < count; i++) {
        of_a = span_with(of_a, (a.y + outline[i].y) / (a.x + outline[i].x));
        of_b = span_with(of_b, (b.y + outline[i].y) / (b.x + outline[i].x));
    }
    return (span){lesser(of_a.low, of_b.low), greater(of_a.high, of_b.high)};
}

/* The offsets that slopes cover between two depths. */
static span offsets_of(span slopes, span depths) {
    double near = greater(depths.low, 0);
    return (span){lesser(slopes.low * near, slopes.low * depths.high),
                  greater(slopes.high * near, slopes.high * depths.high)};
}

static inline void add_shadow(visibility_sweep *view, shadow cast, span open) {
    if (cast.slopes.low >= open.high || cast.slopes.high <= open.low) return;
    if (cast.slopes.low <= open.low && cast.slopes.high >= open.high)
        view->horizon = lesser(view->horizon, cast.depths.high);
    view->out_of_memory |= !PUSH(view->shadows, cast);
}

/* The pieces hang together, so a wall that is ahead of all casts the one shadow of their hull. */
static void cast_shadows(visibility_sweep *view, const wall *w, span open) {
    const solid *body = view->body;
    vec facing = times(in_sector(w->normal, view->sector), w->open_side);
    if (facing.x + lesser(facing.y * open.low, facing.y * open.high) > 0) return;
    vec a = in_sector(minus(w->a, view->from), view->sector),
        b = in_sector(minus(w->b, view->from), view->sector);
    span own = {lesser(a.x, b.x), greater(a.x, b.x)};
    span depths = {own.low + view->body_depths.low, own.high + view->body_depths.high};
    const piece *p = body->pieces.at, *end = p + body->pieces.count;
    if (depths.low > 0) {
        span slopes = slopes_ahead(view->hull.at, (int)view->hull.count, a, b);
        add_shadow(view, (shadow){slopes, depths, w, p, end}, open);
        return;
    }
    for (; p < end; p++) {
        depths = depths_of(p->bounds, view->sector);
        depths = (span){own.low + depths.low, own.high + depths.high};
        if (depths.high <= 0) continue;
        const vec *outline = view->outline.at + (p->sides - body->sides.at);
        span slopes = depths.low > 0 ? slopes_ahead(outline, p->count, a, b)
                                     : slopes_alongside(outline, p->count, a, b);
        add_shadow(view, (shadow){slopes, depths, w, p, p + 1}, open);
    }
}

/* The four half-planes round the beams: past the lowest one's edge, short of the highest one's,
 * ahead of the root and short of the horizon. Each is moved out by the solid's reach, and is kept
 * as weights for the numbers of a wall's box, so that one vector sum tests a box against all four.
 */
typedef struct {
    span open;
    four_floats weights[4], offset;
} wedge;

/* Keeps the weights that are negative. */
static inline four_floats negative_part(four_floats v) {
    return (four_floats)((four_flags)v & (v < 0));
}

static wedge wedge_of(const visibility_sweep *view) {
    const wall_index *index = view->index;
    span open = {view->beams.at[0].low, LAST(view->beams).high};
    double above_low = -INFINITY, below_high = -INFINITY;
    for (const vec *p = view->hull.at; p < view->hull.at + view->hull.count; p++) {
        above_low = greater(above_low, p->y - open.low * p->x);
        below_high = greater(below_high, open.high * p->x - p->y);
    }
    vec root = in_sector(minus(view->from, index->low), view->sector);
    double offsets[] = {above_low + open.low * root.x - root.y,
                        below_high - open.high * root.x + root.y, view->body_depths.high - root.x,
                        view->horizon - view->body_depths.low + root.x};
    double scale = index->per_cell, rounding = FLOAT_ROUNDING * (index->columns + index->rows);
    four_floats ahead = (four_floats){-open.low, open.high, 1, -1} * (float)view->axes.direction,
                aside = {1, -1, 0, 0};
    four_floats x = view->sector & 1 ? aside : ahead, y = view->sector & 1 ? ahead : aside;
    return (wedge){open,
                   {negative_part(x), negative_part(y), negative_part(-x), negative_part(-y)},
                   {offsets[0] * scale + rounding, offsets[1] * scale + rounding,
                    offsets[2] * scale + rounding, offsets[3] * scale + rounding}};
}

/* Most walls lie outside the wedge, and cost only this test. */
static inline void meet_walls(visibility_sweep *view, const wedge *edges, uint32_t first,
                              uint32_t end) {
    const wall_index *index = view->index;
    for (uint32_t i = first; i < end; i++) {
        four_floats b = index->boxes[i];
        four_floats inside = edges->weights[0] * b[0] + edges->weights[1] * b[1] +
                             edges->weights[2] * b[2] + edges->weights[3] * b[3] + edges->offset;
        if (!any_of(inside < 0)) cast_shadows(view, &index->walls[i], edges->open);
    }
}

/* Lists the cells of one column that lie within margin of a beam. */
static void list_cells(visibility_sweep *view, int line, double margin) {
    const sweep_axes *b = &view->axes;
    const wall_index *index = view->index;
    view->column = b->root + b->direction * line;
    view->runs.count = 0;
    if (view->column < 0 || view->column >= b->lines) return;
    double begins = b->first_depth + line * index->cell;
    span depths = {begins - margin, lesser(begins + index->cell + margin, view->horizon)};
    if (depths.high < greater(depths.low, 0)) return;
    int next = 0;
    for (size_t i = 0; i < view->beams.count; i++) {
        span lit = offsets_of(view->beams.at[i], depths);
        int from =
            (int)clamp((b->root_offset + lit.low - margin) * index->per_cell, next, b->across);
        next =
            (int)clamp((b->root_offset + lit.high + margin) * index->per_cell + 1, from, b->across);
        if (from < next) view->runs.at[view->runs.count++] = (cell_run){from, next};
    }
}

static void meet_listed_walls(visibility_sweep *view, const wedge *edges) {
    const wall_index *index = view->index;
    for (const cell_run *run = view->runs.at; run < view->runs.at + view->runs.count; run++) {
        if (view->sector & 1) { /* a row's walls lie together */
            const uint32_t *starts = index->wall_starts + (size_t)view->column * index->columns;
            meet_walls(view, edges, starts[run->from], starts[run->to]);
            continue;
        }
        for (int row = run->from; row < run->to; row++) {
            const uint32_t *starts =
                index->wall_starts + (size_t)row * index->columns + view->column;
            if (starts[0] < starts[1]) meet_walls(view, edges, starts[0], starts[1]);
        }
    }
}

static void retire_shadows(visibility_sweep *view) {
    size_t kept = 0;
    for (size_t i = 0; i < view->shadows.count; i++) {
        const shadow *s = &view->shadows.at[i];
        if (s->depths.high <= view->depth)
            view->out_of_memory |= !spans_remove(&view->beams, s->slopes);
        else
            view->shadows.at[kept++] = *s;
    }
    view->shadows.count = kept;
}

bool sweep_advance(visibility_sweep *view) {
    if (view->beams.count == 0) return false;
    const wall_index *index = view->index;
    int column = view->axes.root + view->axes.direction * view->line;
    view->depth = view->axes.first_depth + view->line * index->cell;
    if (view->depth >= view->horizon || column < 0 || column >= view->axes.lines) return false;
    retire_shadows(view);
    if (view->out_of_memory || view->beams.count == 0) return false;

    wedge edges = wedge_of(view);
    double margin = index->overhang + view->body->extent;
    for (; (view->wall_line - view->line - 1) * index->cell < margin; view->wall_line++) {
        list_cells(view, view->wall_line, margin);
        meet_listed_walls(view, &edges);
    }
    list_cells(view, view->line++, CELL_ROUNDING * index->cell);
    return !view->out_of_memory;
}

void sweep_free(visibility_sweep *view) {
    free(view->beams.at);
    free(view->shadows.at);
    free(view->outline.at);
    free(view->hull.at);
    free(view->runs.at);
}
