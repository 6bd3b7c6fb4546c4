#include "core/geometry/map.h"

#include "core/base/hash.h"
#include "core/base/status.h"
#include "core/geometry/outlines.h"
#include "core/geometry/ring.h"

/* Scratch memory for reading one polygon. */
typedef struct {
    rvg_cancel cancel;
    rvg_fault *fault;
    vec_list clean;
    ARRAY(vec_list) rings;
    ARRAY(bool) is_apart;
} map_reader;

static rvg_status map_begin(rvg_map **map) {
    TRY_MEMORY(*map = allocate(1, sizeof **map));
    atomic_init(&(*map)->references, 1);
    (*map)->owner_count = 1;
    return RVG_OK;
}

static rvg_status add_ring(rvg_map *map, const vec_list *points, bool has_sides) {
    map_ring ring = {map->points.count, points->count, (uint32_t)map->owner_count - 1, has_sides};
    TRY_MEMORY(PUSH(map->rings, ring) && RESIZE(map->points, ring.first + ring.count));
    memcpy(map->points.at + ring.first, points->at, ring.count * sizeof(vec));
    return RVG_OK;
}

/* Adds it as the last owner's. obstacle is -1 for the boundary. */
static rvg_status read_polygon(rvg_map *map, map_reader *r, rvg_polygon given, ptrdiff_t obstacle) {
    size_t first = map->rings.count, count = given.hole_count + 1;
    for (size_t k = 0; k < count; k++) {
        TRY(ring_clean(k ? given.holes[k - 1] : given.outer, obstacle, &r->clean, r->fault));
        if (obstacle < 0) TRY(ring_check_simple_until(&r->clean, true, r->cancel, r->fault));
        TRY(add_ring(map, &r->clean, false));
    }
    TRY_MEMORY(RESIZE(r->rings, count) && RESIZE(r->is_apart, count));
    for (size_t k = 0; k < count; k++) r->rings.at[k] = ring_points(map, &map->rings.at[first + k]);
    TRY(rings_find_apart(r->rings.at, count, r->cancel, r->is_apart.at));
    for (size_t k = 0; k < count; k++) map->rings.at[first + k].has_sides = r->is_apart.at[k];
    return RVG_OK;
}

static rvg_status read_polygons(rvg_map *map, map_reader *r, const rvg_ring *boundary,
                                const rvg_polygon *obstacles, size_t count) {
    if (boundary) TRY(read_polygon(map, r, (rvg_polygon){.outer = *boundary}, -1));
    for (size_t i = 0; i < count; i++) {
        if (i % POLL_INTERVAL == 0) TRY(cancel_status(r->cancel));
        map->owner_count++;
        TRY(read_polygon(map, r, obstacles[i], (ptrdiff_t)i));
    }
    return RVG_OK;
}

static uint64_t hash_wall(const wall *w) {
    return hash_number(hash_number(hash_number(hash_number(0, w->a.x), w->a.y), w->b.x), w->b.y);
}

/* Finds the bounds, the digests and the regions, none of which needs the rings' sides. */
static rvg_status locate_polygons(rvg_map *map, bool bounded) {
    TRY_MEMORY(RESIZE(map->digests, map->owner_count) &&
               RESIZE(map->lines.walls, map->points.count));
    for (size_t i = 0; i < map->owner_count; i++)
        map->digests.at[i] = (polygon_digest){i == BOUNDARY_OWNER, EMPTY_BOX};
    map->bounds = EMPTY_BOX;
    for (size_t k = 0; k < map->rings.count; k++) {
        const map_ring *ring = &map->rings.at[k];
        vec_list points = ring_points(map, ring);
        polygon_digest *digest = &map->digests.at[ring->owner];
        for (size_t i = 0; i < points.count; i++) {
            wall *w = &map->lines.walls.at[ring->first + i];
            *w = wall_between(points.at[i], ring_next(&points, i), ring->owner);
            digest->hash += hash_wall(w);
            digest->bounds = box_with(digest->bounds, points.at[i]);
            if (!bounded || ring->owner == BOUNDARY_OWNER)
                map->bounds = box_with(map->bounds, points.at[i]);
        }
    }
    return regions_build(&map->regions, &map->lines, map->bounds, bounded);
}

static bool has_holes(const rvg_map *map, size_t k) {
    const map_ring *rings = map->rings.at;
    return (k > 0 && rings[k - 1].owner == rings[k].owner) ||
           (k + 1 < map->rings.count && rings[k + 1].owner == rings[k].owner);
}

/* Turns a ring so that its left is open. Among several rings, a probe on each side tells which. */
static void orient_ring(rvg_map *map, size_t k) {
    map_ring *ring = &map->rings.at[k];
    vec_list points = ring_points(map, ring);
    bool solid_on_left = (ring_area(&points) > 0) != (ring->owner == BOUNDARY_OWNER);
    if (has_holes(map, k)) {
        vec middle = between(points.at[0], points.at[1], 0.5);
        vec along = minus(points.at[1], points.at[0]);
        box bounds = map->digests.at[ring->owner].bounds;
        vec left = point_beside(middle, left_of(along), bounds);
        vec right = point_beside(middle, right_of(along), bounds);
        solid_on_left = regions_holds(&map->regions, ring->owner, left);
        ring->has_sides = solid_on_left != regions_holds(&map->regions, ring->owner, right);
    }
    for (size_t i = 0, j = points.count - 1; solid_on_left && i < j; i++, j--) {
        vec p = points.at[i];
        points.at[i] = points.at[j];
        points.at[j] = p;
    }
}

static rvg_status build_indices(rvg_map *map, bool bounded, rvg_cancel cancel) {
    TRY(locate_polygons(map, bounded));
    map->lines.walls.count = 0;
    for (size_t k = 0; k < map->rings.count; k++) {
        if (k % POLL_INTERVAL == 0) TRY(cancel_status(cancel));
        const map_ring *ring = &map->rings.at[k];
        if (ring->has_sides) orient_ring(map, k);
        vec_list points = ring_points(map, ring);
        TRY(outlines_add_ring(&map->lines, &points, ring->owner,
                              ring->has_sides ? OPEN_ON_LEFT : SIDES_UNKNOWN));
    }
    if (bounded) TRY(outlines_prune(&map->lines, map->bounds, &map->regions, cancel));
    TRY(cancel_status(cancel));
    return wall_index_build(&map->index, &map->lines);
}

/* Finishes a map whose rings were added with the given status, or else releases it. */
static rvg_status map_end(rvg_map **map, rvg_status status, bool bounded, rvg_cancel cancel) {
    if (status == RVG_OK) status = build_indices(*map, bounded, cancel);
    if (status == RVG_OK) return RVG_OK;
    rvg_map_release(*map);
    *map = NULL;
    return status;
}

rvg_status rvg_map_create_cancellable(const rvg_ring *boundary, const rvg_polygon *obstacles,
                                      size_t count, rvg_cancel cancel, rvg_map **map,
                                      rvg_fault *fault) {
    *map = NULL;
    if (count >= INT32_MAX) return RVG_BAD_ARGUMENT;
    TRY(map_begin(map));
    map_reader reader = {.cancel = cancel, .fault = fault};
    rvg_status status = read_polygons(*map, &reader, boundary, obstacles, count);
    free(reader.clean.at);
    free(reader.rings.at);
    free(reader.is_apart.at);
    return map_end(map, status, boundary != NULL, cancel);
}

rvg_status rvg_map_create(const rvg_ring *boundary, const rvg_polygon *obstacles, size_t count,
                          rvg_map **map, rvg_fault *fault) {
    return rvg_map_create_cancellable(boundary, obstacles, count, (rvg_cancel){0}, map, fault);
}

/* chosen may be NULL for all. */
static rvg_status copy_obstacles(rvg_map *map, const rvg_map *from, const bool *chosen) {
    uint32_t last = BOUNDARY_OWNER;
    for (size_t k = 0; k < from->rings.count; k++) {
        const map_ring *ring = &from->rings.at[k];
        if (ring->owner == BOUNDARY_OWNER || (chosen && !chosen[ring->owner])) continue;
        map->owner_count += ring->owner != last;
        last = ring->owner;
        vec_list points = ring_points(from, ring);
        TRY(add_ring(map, &points, ring->has_sides));
    }
    return RVG_OK;
}

rvg_status map_join(const rvg_map *const *maps, size_t count, rvg_map **joined) {
    TRY(map_begin(joined));
    rvg_status status = RVG_OK;
    for (size_t i = 0; status == RVG_OK && i < count; i++)
        status = copy_obstacles(*joined, maps[i], NULL);
    return map_end(joined, status, false, (rvg_cancel){0});
}

rvg_status map_select(const rvg_map *map, const bool *chosen, rvg_map **selected) {
    TRY(map_begin(selected));
    return map_end(selected, copy_obstacles(*selected, map, chosen), false, (rvg_cancel){0});
}

rvg_map *rvg_map_retain(rvg_map *map) {
    atomic_fetch_add(&map->references, 1);
    return map;
}

void rvg_map_release(rvg_map *map) {
    if (!map || atomic_fetch_sub(&map->references, 1) > 1) return;
    free(map->points.at);
    free(map->rings.at);
    free(map->digests.at);
    outlines_free(&map->lines);
    wall_index_free(&map->index);
    regions_free(&map->regions);
    free(map);
}
