#include "core/geometry/map.h"

#include <float.h>

#include "core/base/status.h"
#include "core/geometry/ring.h"

/* Walls are clipped this far outside the boundary's box, as a share of its diagonal. */
#define CLIP_MARGIN 0.01
/* Walls that may be read in all to find the corners that lie inside obstacles. Such a corner costs
 * a build only time, so the search is given up where it would take over a second. */
#define BURIED_CORNER_BUDGET 200000000
/* In units of rounding: how far outside a corner its surroundings are probed. */
#define PROBE_ULPS 64

/* Every vertex is taken as a convex corner on its wider side. drop_buried_corners later removes
 * those whose wider side is the inside of an obstacle. */
static rvg_status add_ring(outlines *lines, const vec_list *ring, uint32_t owner, bool is_alone) {
    bool open_on_left = (ring_area(ring) > 0) == (owner == BOUNDARY_OWNER);
    bool has_sides = is_alone && ring_is_small_and_simple(ring);
    for (size_t i = 0; i < ring->count; i++) {
        vec p = ring->at[i], next = ring_next(ring, i);
        wall w = wall_between(p, next, owner);
        if (has_sides) w.open_side = same_point(w.a, p) == open_on_left ? 1 : -1;
        TRY_MEMORY(PUSH(lines->walls, w));
        vec back = unit(minus(ring_previous(ring, i), p)), ahead = unit(minus(next, p));
        cone normals = cross(ahead, back) >= 0 ? (cone){left_of(back), right_of(ahead)}
                                               : (cone){left_of(ahead), right_of(back)};
        if (cross(ahead, back) == 0 && dot(ahead, back) < 0) continue;
        TRY_MEMORY(PUSH(lines->corners, (corner){p, normals, owner}));
    }
    return RVG_OK;
}

static rvg_status read_rings(rvg_map *map, const rvg_ring *boundary, const rvg_polygon *obstacles,
                             size_t count, vec_list *ring, rvg_fault *fault) {
    if (boundary) {
        TRY(ring_clean(*boundary, -1, ring, fault));
        TRY(ring_check_simple(ring, true, fault));
        TRY(add_ring(&map->lines, ring, BOUNDARY_OWNER, true));
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k <= obstacles[i].hole_count; k++) {
            rvg_ring given = k ? obstacles[i].holes[k - 1] : obstacles[i].outer;
            TRY(ring_clean(given, (ptrdiff_t)i, ring, fault));
            TRY(add_ring(&map->lines, ring, (uint32_t)i + 1, obstacles[i].hole_count == 0));
        }
    }
    for (size_t i = 0; i < map->lines.walls.count; i++) {
        const wall *w = &map->lines.walls.at[i];
        if (!boundary || w->owner == BOUNDARY_OWNER)
            map->bounds = box_with(box_with(map->bounds, w->a), w->b);
    }
    return RVG_OK;
}

/* Drops or clips walls outside the boundary, which would only stretch the grid. */
static void trim_walls(rvg_map *map) {
    box frame = box_grown(map->bounds, CLIP_MARGIN * distance(map->bounds.low, map->bounds.high));
    size_t kept = 0;
    for (size_t i = 0; i < map->lines.walls.count; i++) {
        wall w = map->lines.walls.at[i];
        if (!boxes_meet(box_of(w.a, w.b), map->bounds)) continue;
        vec a = w.a, along = minus(w.b, w.a);
        span inside = span_where((span){0, 1}, frame.low.x - a.x, -along.x);
        inside = span_where(inside, a.x - frame.high.x, along.x);
        inside = span_where(inside, frame.low.y - a.y, -along.y);
        inside = span_where(inside, a.y - frame.high.y, along.y);
        if (inside.low >= inside.high) continue;
        if (inside.low > 0) w.a = plus(a, times(along, inside.low));
        if (inside.high < 1) w.b = plus(a, times(along, inside.high));
        map->lines.walls.at[kept++] = w;
    }
    map->lines.walls.count = kept;
}

/* Corners at one point become one, with the normals that they share. */
static void drop_buried_corners(rvg_map *map) {
    size_t kept = 0;
    double size = distance(map->bounds.low, map->bounds.high);
    size_t most_cost = BURIED_CORNER_BUDGET / (map->lines.corners.count + 1);
    SORT(map->lines.corners, compare_corners);
    const corner *corners = map->lines.corners.at;
    for (size_t i = 0; i < map->lines.corners.count;) {
        corner c = corners[i++];
        bool convex = true;
        for (; i < map->lines.corners.count && same_point(corners[i].at, c.at); i++)
            convex = convex && cones_overlap(c.normals, corners[i].normals, &c.normals);
        double probe = PROBE_ULPS * DBL_EPSILON * (size + norm(c.at));
        vec outside = plus(c.at, times(unit(cone_middle(c.normals)), probe));
        bool may_be_open = regions_cost(&map->regions, outside) > most_cost ||
                           regions_locate(&map->regions, outside) == IN_THE_OPEN;
        if (convex && may_be_open) map->lines.corners.at[kept++] = c;
    }
    map->lines.corners.count = kept;
}

rvg_status rvg_map_create(const rvg_ring *boundary, const rvg_polygon *obstacles, size_t count,
                          rvg_map **map, rvg_fault *fault) {
    *map = NULL;
    if (count >= INT32_MAX) return RVG_BAD_ARGUMENT;
    rvg_map *made = allocate(1, sizeof *made);
    TRY_MEMORY(made);
    atomic_init(&made->references, 1);
    made->owner_count = count + 1;
    made->bounds = EMPTY_BOX;
    vec_list ring = {0};
    rvg_status status = read_rings(made, boundary, obstacles, count, &ring, fault);
    free(ring.at);
    if (status == RVG_OK)
        status = regions_build(&made->regions, &made->lines, made->bounds, boundary != NULL);
    if (status == RVG_OK && boundary) {
        trim_walls(made);
        drop_buried_corners(made);
    }
    if (status == RVG_OK) status = wall_index_build(&made->index, &made->lines, 0, 0);
    if (status == RVG_OK)
        *map = made;
    else
        rvg_map_release(made);
    return status;
}

rvg_map *rvg_map_retain(rvg_map *map) {
    atomic_fetch_add(&map->references, 1);
    return map;
}

void rvg_map_release(rvg_map *map) {
    if (!map || atomic_fetch_sub(&map->references, 1) > 1) return;
    outlines_free(&map->lines);
    wall_index_free(&map->index);
    regions_free(&map->regions);
    free(map);
}
