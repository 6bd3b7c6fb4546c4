/* A flood fill from each blocked pixel, which stops as soon as its group is too large to drop. Its
 * pixels are then marked as kept, and so is any later fill that meets them: each pixel is filled
 * once. */
#include <stdlib.h>

#include "server/import/raster/grid.h"

/* Beside the values of ROS: a cell of the present fill, and one of a group that stays. */
enum { CELL_FILLING = CELL_VALUES, CELL_KEPT };

/* Whether the group of queue[0] has at most `largest` pixels. Those filled are queue[0, *count). */
static bool fill_speck(grid *image, uint32_t *queue, size_t largest, size_t *count) {
    image->cells[queue[0]] = CELL_FILLING;
    *count = 1;
    for (size_t next = 0; next < *count; next++) {
        int x = queue[next] % image->width, y = queue[next] / image->width;
        for (int v = y > 0 ? y - 1 : 0; v <= y + 1 && v < image->height; v++)
            for (int u = x > 0 ? x - 1 : 0; u <= x + 1 && u < image->width; u++) {
                uint32_t pixel = (uint32_t)v * image->width + u;
                uint8_t cell = image->cells[pixel];
                if (cell == CELL_FREE || cell == CELL_FILLING) continue;
                if (cell == CELL_KEPT || *count == largest) return false;
                image->cells[pixel] = CELL_FILLING;
                queue[(*count)++] = pixel;
            }
    }
    return true;
}

bool grid_despeckle(grid *image, size_t largest) {
    uint32_t *queue = malloc(largest * sizeof *queue);
    if (!job_allocated(image->job, queue)) return false;
    size_t specks = 0, pixels = 0, count;
    for (size_t y = 0; y < (size_t)image->height && job_continues(image->job); y++)
        for (size_t pixel = y * image->width; pixel < (y + 1) * image->width; pixel++) {
            if (image->cells[pixel] == CELL_FREE || image->cells[pixel] == CELL_KEPT) continue;
            queue[0] = pixel;
            bool is_speck = fill_speck(image, queue, largest, &count);
            for (size_t i = 0; i < count; i++)
                image->cells[queue[i]] = is_speck ? CELL_FREE : CELL_KEPT;
            specks += is_speck;
            pixels += is_speck ? count : 0;
        }
    free(queue);
    return job_continues(image->job) &&
           job_warn(image->job, "despeckle: %zu %s dropped, of %zu %s in all", specks,
                    specks == 1 ? "speck was" : "specks were", pixels,
                    pixels == 1 ? "pixel" : "pixels");
}
