#include "core/geometry/solid.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/geometry/ring.h"
#include "core/geometry/spans.h"

/* In radii. Rounding may tilt the normal of a shorter side, so its offset is taken over all
 * vertices. */
#define SHORT_SIDE 1e-4

static rvg_status add_piece(solid *body, vec_list *cloud) {
    size_t count = cloud->count;
    TRY_MEMORY(RESERVE(*cloud, 2 * count + 1));
    vec *hull = cloud->at + count;
    size_t size = convex_hull(cloud->at, count, hull);
    TRY_MEMORY(RESERVE(body->sides, body->sides.count + size));
    piece p = {.count = (int)size, .bounds = EMPTY_BOX};
    for (size_t i = 0; i < size; i++) {
        p.bounds = box_with(p.bounds, hull[i]);
        p.radius = greater(p.radius, norm(hull[i]));
    }
    for (size_t i = 0; i < size; i++) {
        vec along = minus(hull[(i + 1) % size], hull[i]), normal = right_of(unit(along));
        double offset = dot(normal, hull[i]);
        if (norm(along) < SHORT_SIDE * p.radius)
            for (size_t j = 0; j < size; j++) offset = greater(offset, dot(normal, hull[j]));
        body->sides.at[body->sides.count++] = (side){hull[i], normal, offset};
    }
    body->bounds = box_with(box_with(body->bounds, p.bounds.low), p.bounds.high);
    TRY_MEMORY(PUSH(body->pieces, p));
    cloud->count = 0;
    return RVG_OK;
}

/* A point that turns follows an arc. The arc lies in a trapezoid: its two ends, and the same ends
 * moved outward until the line between them is tangent to it. A piece is the hull of those. */
static rvg_status add_pieces(solid *body, const footprint *shape, growth by, double theta,
                             double sweep, vec_list *cloud) {
    vec first = times(rotation(theta), -1), last = times(rotation(theta + sweep), -1);
    double bulge = 1 / cos(sweep / 2);
    vec turns[] = {first, last, times(first, bulge), times(last, bulge)};
    for (size_t i = 0; i < shape->parts.count; i++) {
        uint32_t point = shape->parts.at[i];
        if (point == NO_ID) {
            TRY(add_piece(body, cloud));
            continue;
        }
        tip grown[MAX_GROWN_POINTS + 1];
        int count = footprint_grow_point(shape, point, by, grown);
        if (by.arc_step > 0) grown[count++].at = shape->points.at[point];
        for (int k = 0; k < count; k++)
            for (int t = 0; t < (sweep > 0 ? 4 : 1); t++)
                TRY_MEMORY(PUSH(*cloud, rotate(grown[k].at, turns[t])));
    }
    return RVG_OK;
}

static rvg_status find_hull(solid *body, vec_list *cloud) {
    TRY_MEMORY(RESIZE(*cloud, body->sides.count) && RESERVE(body->hull, cloud->count + 1));
    for (size_t i = 0; i < cloud->count; i++) cloud->at[i] = body->sides.at[i].at;
    body->hull.count = convex_hull(cloud->at, cloud->count, body->hull.at);
    return RVG_OK;
}

rvg_status solid_make(solid *body, const footprint *shape, growth by, double theta, double sweep) {
    assert(sweep >= 0 && sweep <= PI / 2);
    body->pieces.count = body->sides.count = 0;
    body->bounds = EMPTY_BOX;
    vec_list cloud = {0};
    rvg_status status = add_pieces(body, shape, by, theta, sweep, &cloud);
    if (status == RVG_OK) status = find_hull(body, &cloud);
    free(cloud.at);
    const side *sides = body->sides.at;
    for (size_t i = 0; i < body->pieces.count; i++) {
        body->pieces.at[i].sides = sides;
        sides += body->pieces.at[i].count;
    }
    box b = body->bounds;
    body->extent = greater(greater(-b.low.x, -b.low.y), greater(b.high.x, b.high.y));
    return status;
}

void solid_free(solid *body) {
    free(body->pieces.at);
    free(body->sides.at);
    free(body->hull.at);
}

/* The walls that the solid's box could meet on its way. */
static void begin_strip(strip *s, const solid *body, const wall_index *index, vec from, vec to,
                        double margin) {
    vec centre = between(body->bounds.low, body->bounds.high, 0.5),
        half = minus(body->bounds.high, centre);
    strip_begin(s, index, minus(from, centre), minus(to, centre),
                plus(half, (vec){margin, margin}));
}

/* A piece whose box misses this one cannot touch the wall from a to b while it moves within `way`.
 */
static box collision_window(vec a, vec b, box way) {
    box ends = box_of(a, b);
    return (box){minus(way.low, ends.high), minus(way.high, ends.low)};
}

static inline bool meets_wall(const solid *body, const wall *w, vec from, vec move, box way) {
    if (w->open_side * dot(w->normal, move) > 0) return false;
    vec a = minus(w->a, from), b = minus(w->b, from);
    box area = collision_window(a, b, way);
    for (const piece *p = body->pieces.at; p < body->pieces.at + body->pieces.count; p++)
        if (boxes_meet(p->bounds, area) && piece_meets(p, a, b, w->normal, move, left_of(move)))
            return true;
    return false;
}

const wall *solid_obstruction(const solid *body, const wall_index *index, vec from, vec to) {
    vec move = minus(to, from);
    box way = box_of((vec){0, 0}, move);
    strip near;
    begin_strip(&near, body, index, from, to, 0);
    for (const wall *w; (w = strip_next_wall(&near));)
        if (meets_wall(body, w, from, move, way)) return w;
    return NULL;
}

bool solid_is_blocked_again(const solid *body, const wall_index *index, vec from, vec to,
                            const wall **suspect) {
    vec move = minus(to, from);
    if (*suspect && meets_wall(body, *suspect, from, move, box_of((vec){0, 0}, move))) return true;
    const wall *found = solid_obstruction(body, index, from, to);
    if (found) *suspect = found;
    return found != NULL;
}

static span clip_piece(const piece *p, vec a, vec b, vec normal, vec move, double margin) {
    span s = piece_along(p, normal), hit = {-1, 2};
    double wall_at = dot(normal, a), speed = dot(normal, move);
    hit = span_where(hit, -(wall_at + s.high + margin), speed);
    hit = span_where(hit, wall_at + s.low - margin, -speed);
    for (const side *e = p->sides; e < p->sides + p->count; e++) {
        if (hit.low > 1 || hit.high < 0 || hit.low > hit.high) return EMPTY_SPAN;
        double limit = greater(dot(e->normal, a), dot(e->normal, b)) + e->offset + margin;
        double end = dot(e->normal, move);
        if (limit < 0 || limit < end) hit = span_where(hit, -limit, end);
    }
    return hit;
}

rvg_status solid_clip(const solid *body, const wall_index *index, vec from, vec to, double margin,
                      span_list *open) {
    vec move = minus(to, from);
    box way = box_grown(box_of((vec){0, 0}, move), margin);
    strip near;
    begin_strip(&near, body, index, from, to, margin);
    for (const wall *w; open->count > 0 && (w = strip_next_wall(&near));) {
        vec a = minus(w->a, from), b = minus(w->b, from);
        box area = collision_window(a, b, way);
        for (const piece *p = body->pieces.at; p < body->pieces.at + body->pieces.count; p++) {
            if (!boxes_meet(p->bounds, area)) continue;
            span hit = clip_piece(p, a, b, w->normal, move, margin);
            if (hit.low < hit.high) TRY_MEMORY(spans_remove(open, hit));
        }
    }
    return RVG_OK;
}
