#include "server/import/raster/dilation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In pixels. Distances within a column are kept in a byte, where FAR stands for all larger ones. */
#define FAR UINT8_MAX
#define MAX_TOLERANCE (FAR - 1)
/* In pixels. Past this tolerance only whole pixels are tested: parts cost much and add little. */
#define MAX_TOLERANCE_FOR_PARTS 8

/* memchr scans about this many pixels in the time of one unit of work. */
#define PIXELS_PER_WORK 32

/* A WITHIN pixel lies wholly in the dilation. A BEYOND pixel lies partly in it, or not at all. */
enum { BEYOND, WITHIN, BLOCKED };

/* A convex polygon. Each of four cuts adds a corner, or two where rounding bends an edge. */
typedef struct {
    rvg_point points[16];
    int count;
} piece;

/* Turns each cell into its distance from the nearest blocked one in its column, up to FAR. */
static void measure_columns(grid *image) {
    uint8_t *cells = image->cells;
    size_t width = image->width, count = width * image->height;
    for (size_t i = 0; i < count; i++) {
        int above = i < width ? FAR : cells[i - width];
        cells[i] = cells[i] != CELL_FREE ? 0 : above + (above < FAR);
    }
    for (size_t i = count - width; i-- > 0;)
        if (cells[i + width] + 1 < cells[i]) cells[i] = cells[i + width] + 1;
}

/* A pixel lies within the tolerance of a blocked pixel just when their centres do. */
static void mark_rows(grid *image, double tolerance, uint8_t *distances) {
    int reach[FAR + 1]; /* along a row, from a cell at that distance in its column */
    for (int i = 0; i <= FAR; i++)
        reach[i] = i <= tolerance ? (int)sqrt(tolerance * tolerance - i * i) : -1;
    for (int y = 0; y < image->height; y++) {
        uint8_t *row = image->cells + (size_t)y * image->width;
        memcpy(distances, row, image->width);
        for (int x = 0, end = -1; x < image->width; x++) {
            if (x + reach[distances[x]] > end) end = x + reach[distances[x]];
            row[x] = distances[x] == 0 ? BLOCKED : x <= end ? WITHIN : BEYOND;
        }
        for (int x = image->width - 1, end = image->width; x >= 0; x--) {
            if (x - reach[distances[x]] < end) end = x - reach[distances[x]];
            if (x >= end && row[x] == BEYOND) row[x] = WITHIN;
        }
    }
}

bool dilation_compute(grid *image, double tolerance, dilation *area) {
    *area = (dilation){image->cells, image->width, image->height, fmin(tolerance, MAX_TOLERANCE)};
    uint8_t *row = malloc(image->width);
    if (!job_allocated(image->job, row)) return false;
    measure_columns(image);
    mark_rows(image, area->tolerance, row);
    free(row);
    return true;
}

/* The part of a piece where dx * x + dy * y is at least limit. */
static piece cut(const piece *whole, double dx, double dy, double limit) {
    piece part = {.count = 0};
    for (int i = 0; i < whole->count; i++) {
        rvg_point a = whole->points[i], b = whole->points[(i + 1) % whole->count];
        double over_a = dx * a.x + dy * a.y - limit, over_b = dx * b.x + dy * b.y - limit;
        if (over_a >= 0) part.points[part.count++] = a;
        if (over_a * over_b >= 0) continue;
        double t = over_a / (over_a - over_b);
        part.points[part.count++] = (rvg_point){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
    }
    return part;
}

/* The points near one pixel are a convex set, so it is enough to test a piece's corners. */
static bool is_near_pixel(const piece *part, int x, int y, double tolerance) {
    for (int i = 0; i < part->count; i++) {
        double dx = fmax(fabs(part->points[i].x - x - 0.5) - 0.5, 0);
        double dy = fmax(fabs(part->points[i].y - y - 0.5) - 0.5, 0);
        if (dx * dx + dy * dy > tolerance * tolerance) return false;
    }
    return true;
}

static bool holds_part(const dilation *area, const rvg_point triangle[3], int x, int y,
                       int64_t *work) {
    if (area->tolerance > MAX_TOLERANCE_FOR_PARTS) return false;
    piece part = {{triangle[0], triangle[1], triangle[2]}, 3};
    part = cut(&part, 1, 0, x);
    part = cut(&part, -1, 0, -x - 1);
    part = cut(&part, 0, 1, y);
    part = cut(&part, 0, -1, -y - 1);
    int reach = (int)area->tolerance + 1;
    *work += 4 * reach * reach;
    for (int v = y > reach ? y - reach : 0; v <= y + reach && v < area->height; v++)
        for (int u = x > reach ? x - reach : 0; u <= x + reach && u < area->width; u++)
            if (area->cells[(size_t)v * area->width + u] == BLOCKED &&
                is_near_pixel(&part, u, v, area->tolerance))
                return true;
    return false;
}

bool dilation_contains(const dilation *area, const rvg_point triangle[3], int y, int first, int end,
                       int64_t *work) {
    const uint8_t *row = area->cells + (size_t)y * area->width;
    *work += 1 + (end - first) / PIXELS_PER_WORK;
    for (const uint8_t *at = row + first; (at = memchr(at, BEYOND, row + end - at)); at++)
        if (!holds_part(area, triangle, (int)(at - row), y, work)) return false;
    return true;
}
