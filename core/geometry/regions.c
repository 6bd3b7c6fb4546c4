#include "core/geometry/regions.h"

#include "core/base/status.h"

/* A polygon's walls are copied into each column that it spans, so this bounds the memory. */
#define MAX_COLUMNS 16

static int band_of(const regions *blocks, double y) {
    return (int)clamp((y - blocks->low.y) * blocks->scale.y, 0, blocks->bands - 1);
}

static int block_column(const regions *blocks, double x) {
    return (int)clamp((x - blocks->low.x) * blocks->scale.x, 0, blocks->columns - 1);
}

static void file_wall(regions *blocks, const wall *w, span owner_across) {
    bool rises = w->a.y < w->b.y;
    struct band_wall entry = {rises ? w->a : w->b, rises ? w->b : w->a, w->owner};
    int top = band_of(blocks, entry.high.y), right = block_column(blocks, owner_across.high);
    for (int band = band_of(blocks, entry.low.y); band <= top; band++) {
        for (int column = block_column(blocks, owner_across.low); column <= right; column++) {
            uint32_t *start = &blocks->starts[(size_t)band * blocks->columns + column];
            if (blocks->walls)
                blocks->walls[--*start] = entry;
            else
                ++*start;
        }
    }
}

/* Counts while blocks->walls is NULL, and files after. */
static void file_walls(regions *blocks, const outlines *lines) {
    const wall *walls = lines->walls.at;
    for (size_t i = 0, end = 0; i < lines->walls.count;) {
        span across = EMPTY_SPAN;
        for (; end < lines->walls.count && walls[end].owner == walls[i].owner; end++)
            across = span_with(span_with(across, walls[end].a.x), walls[end].b.x);
        for (; i < end; i++)
            if (walls[i].a.y != walls[i].b.y) file_wall(blocks, &walls[i], across);
    }
}

rvg_status regions_build(regions *blocks, const outlines *lines, box bounds, bool bounded) {
    double rise = 0, count = (double)lines->walls.count;
    for (size_t i = 0; i < lines->walls.count; i++)
        rise += fabs(lines->walls.at[i].b.y - lines->walls.at[i].a.y);
    *blocks = (regions){.bands = 1, .columns = 1, .bounded = bounded};
    vec size = minus(bounds.high, bounds.low);
    if (rise > 0) {
        /* Bands are so high that a wall crosses about three. Columns pay only where there are
         * many polygons, of few walls each. */
        double owners = LAST(lines->walls).owner;
        blocks->bands = (int)clamp(2 * count * size.y / rise, 1, count);
        blocks->columns = (int)clamp(lesser(sqrt(owners) / 4, 64 * owners / count), 1, MAX_COLUMNS);
        blocks->low = bounds.low;
        blocks->scale = (vec){blocks->columns / size.x, blocks->bands / size.y};
    }
    size_t total = (size_t)blocks->bands * blocks->columns;
    TRY_MEMORY(blocks->starts = allocate(total + 1, sizeof(uint32_t)));
    file_walls(blocks, lines);
    for (size_t i = 1; i <= total; i++) blocks->starts[i] += blocks->starts[i - 1];
    TRY_MEMORY(blocks->walls = allocate(blocks->starts[total], sizeof *blocks->walls));
    file_walls(blocks, lines);
    return RVG_OK;
}

void regions_free(regions *blocks) {
    free(blocks->starts);
    free(blocks->walls);
}

static const uint32_t *starts_at(const regions *blocks, vec p) {
    return blocks->starts + (size_t)band_of(blocks, p.y) * blocks->columns +
           block_column(blocks, p.x);
}

size_t regions_cost(const regions *blocks, vec p) {
    return starts_at(blocks, p)[1] - starts_at(blocks, p)[0];
}

/* Whether the ray from p toward +x crosses the wall. */
static inline bool crosses_ray(const struct band_wall *w, vec p) {
    return (w->low.y <= p.y) & (p.y < w->high.y) &
           (cross(minus(w->high, w->low), minus(p, w->low)) > 0);
}

bool regions_holds(const regions *blocks, uint32_t owner, vec p) {
    const uint32_t *starts = starts_at(blocks, p);
    bool odd = false;
    for (uint32_t i = starts[0]; i < starts[1]; i++)
        odd ^= blocks->walls[i].owner == owner && crosses_ray(&blocks->walls[i], p);
    return odd;
}

point_location regions_locate(const regions *blocks, vec p) {
    const uint32_t *starts = starts_at(blocks, p);
    bool in_bounds = !blocks->bounded, in_obstacle = false, odd = false;
    for (uint32_t i = starts[0], end = starts[1]; i < end; i++) {
        const struct band_wall *w = &blocks->walls[i];
        odd ^= crosses_ray(w, p);
        if (odd && (i + 1 == end || w[1].owner != w->owner)) {
            *(w->owner == BOUNDARY_OWNER ? &in_bounds : &in_obstacle) = true;
            odd = false;
        }
    }
    return !in_bounds ? OUT_OF_BOUNDS : in_obstacle ? IN_AN_OBSTACLE : IN_THE_OPEN;
}
