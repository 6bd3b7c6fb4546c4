#include "core/geometry/regions.h"

#include "core/base/status.h"

static int band_of(const regions *bands, double y) {
    return (int)clamp((y - bands->bottom) * bands->per_band, 0, bands->count - 1);
}

/* Counts while bands->walls is NULL, and files after. */
static void file_walls(regions *bands, const outlines *lines) {
    for (size_t i = 0; i < lines->walls.count; i++) {
        const wall *w = &lines->walls.at[i];
        if (w->a.y == w->b.y) continue;
        bool rises = w->a.y < w->b.y;
        struct band_wall entry = {rises ? w->a : w->b, rises ? w->b : w->a, w->owner};
        int last = band_of(bands, entry.high.y);
        for (int band = band_of(bands, entry.low.y); band <= last; band++) {
            if (bands->walls)
                bands->walls[--bands->starts[band]] = entry;
            else
                bands->starts[band]++;
        }
    }
}

rvg_status regions_build(regions *bands, const outlines *lines, bool bounded) {
    span heights = EMPTY_SPAN;
    double rise = 0, count = (double)lines->walls.count;
    for (size_t i = 0; i < lines->walls.count; i++) {
        const wall *w = &lines->walls.at[i];
        heights = span_with(span_with(heights, w->a.y), w->b.y);
        rise += fabs(w->b.y - w->a.y);
    }
    *bands = (regions){.count = 1, .bounded = bounded};
    if (rise > 0) { /* a wall crosses about three bands */
        double height = heights.high - heights.low;
        bands->count = (int)clamp(2 * count * height / rise, 1, count);
        bands->bottom = heights.low;
        bands->per_band = bands->count / height;
    }
    TRY_MEMORY(bands->starts = allocate((size_t)bands->count + 1, sizeof(uint32_t)));
    file_walls(bands, lines);
    for (int band = 1; band <= bands->count; band++) bands->starts[band] += bands->starts[band - 1];
    TRY_MEMORY(bands->walls = allocate(bands->starts[bands->count], sizeof *bands->walls));
    file_walls(bands, lines);
    return RVG_OK;
}

void regions_free(regions *bands) {
    free(bands->starts);
    free(bands->walls);
}

whereabouts regions_locate(const regions *bands, vec p) {
    int band = band_of(bands, p.y);
    bool in_bounds = !bands->bounded, in_obstacle = false, odd = false;
    for (uint32_t i = bands->starts[band], end = bands->starts[band + 1]; i < end; i++) {
        const struct band_wall *w = &bands->walls[i];
        odd ^= (w->low.y <= p.y) & (p.y < w->high.y) &
               (cross(minus(w->high, w->low), minus(p, w->low)) > 0);
        if (odd && (i + 1 == end || w[1].owner != w->owner)) {
            *(w->owner == BOUNDARY_OWNER ? &in_bounds : &in_obstacle) = true;
            odd = false;
        }
    }
    return !in_bounds ? OUT_OF_BOUNDS : in_obstacle ? IN_AN_OBSTACLE : IN_THE_OPEN;
}
