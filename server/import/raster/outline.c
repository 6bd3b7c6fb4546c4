#include "server/import/raster/outline.h"

#include <stdlib.h>

/* The four pixels round a lattice point, as bits; north is the smaller y. */
enum { NORTH_WEST = 1, SOUTH_WEST = 2, NORTH_EAST = 4, SOUTH_EAST = 8, ALL_FOUR = 15 };

static bool is_blocked(const grid *image, int x, int y) {
    return x >= 0 && y >= 0 && x < image->width && y < image->height &&
           image->cells[(size_t)y * image->width + x] != CELL_FREE;
}

/* The blocked pixels round (x, y), from those round (x - 1, y). */
static unsigned step_east(const grid *image, unsigned blocked, int x, int y) {
    return blocked >> 2 | (is_blocked(image, x, y - 1) ? NORTH_EAST : 0) |
           (is_blocked(image, x, y) ? SOUTH_EAST : 0);
}

/* A corner's two edges run along the sides of one pixel: the one that differs from the other
 * three, or each free one where two blocked pixels meet diagonally. Returns those pixels. */
static unsigned corner_pixels(unsigned blocked) {
    if (blocked == (NORTH_WEST | SOUTH_EAST) || blocked == (NORTH_EAST | SOUTH_WEST))
        return ALL_FOUR ^ blocked;
    unsigned unblocked = ALL_FOUR ^ blocked;
    if (!(blocked & (blocked - 1))) return blocked;
    return unblocked & (unblocked - 1) ? 0 : unblocked;
}

static size_t count_corners(const grid *image) {
    size_t count = 0;
    for (int y = 0; y <= image->height && job_continues(image->job); y++) {
        unsigned blocked = 0;
        for (int x = 0; x <= image->width; x++) {
            blocked = step_east(image, blocked, x, y);
            for (unsigned pixels = corner_pixels(blocked); pixels; pixels &= pixels - 1) count++;
        }
    }
    return count;
}

static void join(outline *shape, int32_t earlier, int32_t later, bool forward) {
    int32_t from = forward ? earlier : later, to = forward ? later : earlier;
    shape->corners[from].next = to;
    shape->corners[to].previous = from;
}

/* above[x] is the last corner in that column with an edge running south. */
static void link_row(const grid *image, outline *shape, int32_t *above, int y) {
    unsigned blocked = 0;
    for (int x = 0; x <= image->width; x++) {
        blocked = step_east(image, blocked, x, y);
        int32_t north = above[x];
        for (unsigned pixels = corner_pixels(blocked); pixels; pixels &= pixels - 1) {
            unsigned pixel = pixels & -pixels;
            int32_t index = shape->count++;
            shape->corners[index] = (corner){.x = x, .y = y, .ring = -1};
            if (pixel & (NORTH_WEST | SOUTH_WEST))
                join(shape, index - 1, index, blocked & SOUTH_WEST);
            if (pixel & (NORTH_WEST | NORTH_EAST))
                join(shape, north, index, blocked & NORTH_WEST);
            else
                above[x] = index;
        }
    }
}

/* A ring is met first at its north-west corner. If it is a hole, the run of blocked pixels to the
 * west of that corner ends at an earlier ring of the same obstacle. */
static void find_rings(const grid *image, outline *shape, int32_t *ring_in_column) {
    corner *corners = shape->corners;
    for (int32_t i = 0; i < shape->count; i++) {
        corner *at = &corners[i];
        if (at->ring < 0) {
            int32_t ring = shape->ring_count++, outer = ring;
            for (corner *on = at; on->ring < 0; on = &corners[on->next]) on->ring = ring;
            if (!is_blocked(image, at->x, at->y)) {
                int x = at->x;
                while (is_blocked(image, x - 1, at->y)) x--;
                outer = shape->rings[ring_in_column[x]].outer;
            }
            shape->rings[ring] = (outline_ring){i, outer};
        }
        if (corners[at->next].y > at->y || corners[at->previous].y > at->y)
            ring_in_column[at->x] = at->ring;
    }
}

bool outline_trace(const grid *image, outline *shape) {
    *shape = (outline){0};
    size_t count = count_corners(image);
    if (image->job->status != IMPORT_OK) return false;
    if (count > OUTLINE_MAX_CORNERS)
        return job_fail(image->job, IMPORT_TOO_LARGE, image->part,
                        "its outlines have %zu corners, and the limit is %d; is it noisy or "
                        "dithered?",
                        count, OUTLINE_MAX_CORNERS);
    shape->corners = calloc(count + 1, sizeof *shape->corners);
    shape->rings = calloc(count / 4 + 1, sizeof *shape->rings);
    shape->row_starts = calloc(image->height + 2, sizeof *shape->row_starts);
    int32_t *columns = calloc(image->width + 1, sizeof *columns);
    bool traced =
        job_allocated(image->job, shape->corners && shape->rings && shape->row_starts && columns);
    for (int y = 0; traced && y <= image->height; y++) {
        link_row(image, shape, columns, y);
        shape->row_starts[y + 1] = shape->count;
        traced = job_continues(image->job);
    }
    if (traced) find_rings(image, shape, columns);
    free(columns);
    return traced;
}

void outline_free(outline *shape) {
    free(shape->corners);
    free(shape->rings);
    free(shape->row_starts);
}
