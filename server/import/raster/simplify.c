/* The only step is to remove a concave corner, which adds the free triangle between it and its
 * neighbours to the obstacle. So nothing blocked is ever freed. Small triangles go first, and a
 * convex corner goes once its neighbours' removal has made it concave. */
#include <math.h>
#include <stdlib.h>

#include "server/import/raster/dilation.h"
#include "server/import/raster/outline.h"

/* Rows, pixels and corners looked at, after which the outline stays as it is: a few seconds. */
#define MAX_WORK 400000000
/* What the search for a row's first corner costs, in the same units. */
#define ROW_WORK 4
#define CORNERS_PER_CANCEL_CHECK 4096
/* Rounding allowances: of a dot product in square pixels, and of a gap in pixels. */
#define DOT_EPSILON 1e-6
#define GAP_EPSILON 1e-9

typedef struct {
    outline *shape;
    dilation allowed;
    simplify_limits limits;
    int32_t *pending;
    int64_t work;
} simplifier;

typedef struct {
    const corner *a, *b, *c; /* b is the corner to remove */
    int top, bottom;
} triangle;

typedef struct {
    double low, high;
} span;

/* Twice the signed area; positive where b is convex. */
static int64_t cross(const corner *a, const corner *b, const corner *c) {
    return (int64_t)(b->x - a->x) * (c->y - b->y) - (int64_t)(b->y - a->y) * (c->x - b->x);
}

static bool same_point(const corner *a, const corner *b) {
    return a->x == b->x && a->y == b->y;
}

/* Widens range by the part of an edge between two rows. A whole x comes out exactly. */
static void include_edge(span *range, const corner *a, const corner *b, int top, int bottom) {
    if ((a->y < top && b->y < top) || (a->y > bottom && b->y > bottom)) return;
    for (int end = 0; end < 2; end++) {
        const corner *at = end ? b : a;
        int y = at->y < top ? top : at->y > bottom ? bottom : at->y;
        double x = y == at->y ? at->x : a->x + (double)(b->x - a->x) * (y - a->y) / (b->y - a->y);
        if (x < range->low) range->low = x;
        if (x > range->high) range->high = x;
    }
}

static span triangle_span(const triangle *ear, int top, int bottom) {
    span range = {INFINITY, -INFINITY};
    include_edge(&range, ear->a, ear->b, top, bottom);
    include_edge(&range, ear->b, ear->c, top, bottom);
    include_edge(&range, ear->c, ear->a, top, bottom);
    return range;
}

/* The first corner of row y at or after x, or else the first of the next row. */
static const corner *corner_from(const outline *shape, int y, double x) {
    int32_t low = shape->row_starts[y], high = shape->row_starts[y + 1];
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (shape->corners[middle].x < x)
            low = middle + 1;
        else
            high = middle;
    }
    return &shape->corners[low];
}

static bool is_within_tolerance(simplifier *s, const triangle *ear) {
    const rvg_point tips[] = {
        {ear->a->x, ear->a->y}, {ear->b->x, ear->b->y}, {ear->c->x, ear->c->y}};
    for (int y = ear->top; y < ear->bottom; y++) {
        span range = triangle_span(ear, y, y + 1);
        if (!dilation_contains(&s->allowed, tips, y, (int)range.low, (int)ceil(range.high),
                               &s->work))
            return false;
    }
    return true;
}

/* Calls passes for the corners that are left within reach of the triangle, until one fails. */
static bool all_corners(simplifier *s, const triangle *ear, int reach,
                        bool (*passes)(const simplifier *, const triangle *, const corner *)) {
    for (int y = ear->top > reach ? ear->top - reach : 0;
         y <= ear->bottom + reach && y <= s->allowed.height; y++, s->work += ROW_WORK) {
        span range = triangle_span(ear, y - reach, y + reach);
        const corner *end = &s->shape->corners[s->shape->row_starts[y + 1]];
        for (const corner *at = corner_from(s->shape, y, range.low - reach);
             at < end && at->x <= range.high + reach; at++, s->work++)
            if (!at->removed && !passes(s, ear, at)) return false;
    }
    return true;
}

/* Outlines do not cross, so an edge that enters the triangle has a corner in it. The triangle is
 * therefore empty if the only corners in it are its own three. */
static bool is_on_tip(const simplifier *s, const triangle *ear, const corner *at) {
    (void)s;
    return same_point(at, ear->a) || same_point(at, ear->b) || same_point(at, ear->c);
}

/* From a corner to the nearest point of an edge. */
static rvg_point offset_to_edge(const corner *at, const corner *a, const corner *b) {
    double x = a->x - at->x, y = a->y - at->y, dx = b->x - a->x, dy = b->y - a->y;
    double along = fmin(1, fmax(0, -(x * dx + y * dy) / (dx * dx + dy * dy)));
    return (rvg_point){x + along * dx, y + along * dy};
}

static double length_of(rvg_point offset) {
    return sqrt(offset.x * offset.x + offset.y * offset.y);
}

static bool leads_toward(const corner *at, const corner *neighbour, rvg_point offset) {
    return (neighbour->x - at->x) * offset.x + (neighbour->y - at->y) * offset.y > DOT_EPSILON;
}

/* A passage is narrowest between an edge and a convex corner that points at it. */
static bool keeps_its_gap(const simplifier *s, const triangle *ear, const corner *at) {
    if (cross(ear->a, ear->c, at) >= 0) return true; /* behind the new edge */
    const corner *before = &s->shape->corners[at->previous], *after = &s->shape->corners[at->next];
    rvg_point offset = offset_to_edge(at, ear->a, ear->c);
    double gap = length_of(offset);
    if (gap >= s->limits.widest || cross(before, at, after) < 0 ||
        leads_toward(at, before, offset) || leads_toward(at, after, offset))
        return true;
    double old_gap = fmin(length_of(offset_to_edge(at, ear->a, ear->b)),
                          length_of(offset_to_edge(at, ear->b, ear->c)));
    return old_gap < s->limits.narrowest || gap >= old_gap - GAP_EPSILON;
}

static bool has_twin(const outline *shape, int32_t index) {
    const corner *at = &shape->corners[index];
    return (index > 0 && !at[-1].removed && same_point(at, at - 1)) ||
           (index + 1 < shape->count && !at[1].removed && same_point(at, at + 1));
}

static bool may_remove(simplifier *s, const corner *a, const corner *b, const corner *c) {
    if (cross(a, b, c) == 0) return !has_twin(s->shape, (int32_t)(b - s->shape->corners));
    triangle ear = {a, b, c, (int)fmin(a->y, fmin(b->y, c->y)), (int)fmax(a->y, fmax(b->y, c->y))};
    int reach = (int)ceil(s->limits.widest);
    return is_within_tolerance(s, &ear) && all_corners(s, &ear, 0, is_on_tip) &&
           (reach == 0 || all_corners(s, &ear, reach, keeps_its_gap));
}

/* Removes a corner if it may go, and then each neighbour that has become removable. */
static void remove_from(simplifier *s, int32_t first, int64_t max_cross) {
    corner *corners = s->shape->corners;
    size_t count = 0;
    for (s->pending[count++] = first; count > 0 && s->work < MAX_WORK;) {
        corner *b = &corners[s->pending[--count]];
        if (b->removed || b->checked) continue;
        corner *a = &corners[b->previous], *c = &corners[b->next];
        if (cross(a, b, c) < -max_cross) continue;
        b->checked = true;
        if (cross(a, b, c) > 0 || !may_remove(s, a, b, c)) continue;
        bool fills_hole = c->next == b->previous;
        b->removed = true;
        a->removed = c->removed = fills_hole;
        a->checked = c->checked = false;
        a->next = s->pending[count++] = b->next;
        c->previous = s->pending[count++] = b->previous;
        s->shape->rings[b->ring].start = fills_hole ? -1 : b->next;
    }
}

bool outline_simplify(outline *shape, grid *image, simplify_limits limits) {
    if (limits.tolerance < 1) return true;
    limits.widest = fmin(limits.widest, image->width + image->height);
    simplifier s = {.shape = shape,
                    .limits = limits,
                    .pending = malloc((shape->count + 2) * sizeof *s.pending)};
    bool going = job_allocated(image->job, s.pending) &&
                 dilation_compute(image, limits.tolerance, &s.allowed);
    for (int64_t max_cross = 1; going && max_cross <= 2 * (int64_t)image->width * image->height;
         max_cross *= 2)
        for (int32_t i = 0; going && i < shape->count; i++) {
            remove_from(&s, i, max_cross);
            if (i % CORNERS_PER_CANCEL_CHECK == 0) going = job_continues(image->job);
        }
    free(s.pending);
    return going;
}
