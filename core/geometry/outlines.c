#include "core/geometry/outlines.h"

#include <float.h>

#include "core/base/status.h"
#include "core/geometry/ring.h"

/* Walls are clipped this far outside the boundary's box, as a share of its diagonal. */
#define CLIP_MARGIN 0.01
/* Walls that may be read in all to find the corners that lie inside obstacles. Such a corner costs
 * a build only time, so the search is given up where it would take over a second. */
#define BURIED_CORNER_BUDGET 200000000
/* In units of rounding: how far from a wall its surroundings are probed. */
#define PROBE_ULPS 64

rvg_status outlines_add_ring(outlines *lines, const vec_list *ring, uint32_t owner,
                             ring_sides sides) {
    for (size_t i = 0; i < ring->count; i++) {
        vec p = ring->at[i], next = ring_next(ring, i);
        wall w = wall_between(p, next, owner);
        if (sides != SIDES_UNKNOWN) w.open_side = same_point(w.a, p) ? 1 : -1;
        TRY_MEMORY(PUSH(lines->walls, w));
        vec back = unit(minus(ring_previous(ring, i), p)), ahead = unit(minus(next, p));
        cone normals = cross(ahead, back) >= 0 ? (cone){left_of(back), right_of(ahead)}
                                               : (cone){left_of(ahead), right_of(back)};
        if (cross(ahead, back) == 0 && dot(ahead, back) < 0) continue;
        if (sides == ONLY_CONVEX_CORNERS && cross(ahead, back) > 0) continue;
        TRY_MEMORY(PUSH(lines->corners, (corner){p, normals, owner}));
    }
    return RVG_OK;
}

box clip_frame(box bounds) {
    return box_grown(bounds, CLIP_MARGIN * distance(bounds.low, bounds.high));
}

static void clip_walls(outlines *lines, box bounds) {
    box frame = clip_frame(bounds);
    size_t kept = 0;
    for (size_t i = 0; i < lines->walls.count; i++) {
        wall w = lines->walls.at[i];
        if (!boxes_meet(box_of(w.a, w.b), bounds)) continue;
        vec a = w.a, along = minus(w.b, w.a);
        span inside = span_where((span){0, 1}, frame.low.x - a.x, -along.x);
        inside = span_where(inside, a.x - frame.high.x, along.x);
        inside = span_where(inside, frame.low.y - a.y, -along.y);
        inside = span_where(inside, a.y - frame.high.y, along.y);
        if (inside.low >= inside.high) continue;
        if (inside.low > 0) w.a = plus(a, times(along, inside.low));
        if (inside.high < 1) w.b = plus(a, times(along, inside.high));
        lines->walls.at[kept++] = w;
    }
    lines->walls.count = kept;
}

vec point_beside(vec p, vec direction, box bounds) {
    double scale = distance(bounds.low, bounds.high) + norm(p);
    return plus(p, times(unit(direction), PROBE_ULPS * DBL_EPSILON * scale));
}

rvg_status outlines_prune(outlines *lines, box bounds, const regions *solid, rvg_cancel cancel) {
    clip_walls(lines, bounds);
    size_t kept = 0, most_cost = BURIED_CORNER_BUDGET / (lines->corners.count + 1);
    SORT(lines->corners, compare_corners);
    const corner *corners = lines->corners.at;
    for (size_t i = 0; i < lines->corners.count;) {
        if (i % POLL_INTERVAL == 0) TRY(cancel_status(cancel));
        corner c = corners[i++];
        bool convex = true;
        for (; i < lines->corners.count && same_point(corners[i].at, c.at); i++)
            convex = convex && cones_overlap(c.normals, corners[i].normals, &c.normals);
        vec outside = point_beside(c.at, cone_middle(c.normals), bounds);
        if (convex && (regions_cost(solid, outside) > most_cost ||
                       regions_locate(solid, outside) == IN_THE_OPEN))
            lines->corners.at[kept++] = c;
    }
    lines->corners.count = kept;
    return RVG_OK;
}
