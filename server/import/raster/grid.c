#include "server/import/raster/grid.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "server/import/format.h"

/* What map_saver writes for an unknown cell, of 255. */
#define UNKNOWN_GREY 205
#define COLOURS 3

/* shade is the sum of a pixel's colours, at most white. */
static uint8_t classify(const ros_metadata *map, unsigned shade, unsigned white, bool is_mask) {
    if (map->mode == MODE_RAW) {
        long percent = lround((double)UINT8_MAX * shade / white);
        if (percent > CELL_OCCUPIED) return CELL_UNKNOWN;
        return is_mask || percent == CELL_FREE ? percent : CELL_OCCUPIED;
    }
    double occupancy = (double)(map->negate ? shade : white - shade) / white;
    if (occupancy >= map->occupied_thresh) return CELL_OCCUPIED;
    if (occupancy <= map->free_thresh) return CELL_FREE;
    if (map->mode == MODE_TRINARY) return CELL_UNKNOWN;
    double share = (occupancy - map->free_thresh) / (map->occupied_thresh - map->free_thresh);
    return is_mask ? lrint(share * CELL_OCCUPIED) : CELL_OCCUPIED;
}

bool grid_allocate(grid *image, uint64_t width, uint64_t height, unsigned maximum) {
    if (width == 0 || height == 0)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part, "it has no pixels");
    if (width > GRID_MAX_SIDE || height > GRID_MAX_SIDE || width * height > GRID_MAX_PIXELS)
        return job_fail(image->job, IMPORT_TOO_LARGE, image->part,
                        "%" PRIu64 " x %" PRIu64 " pixels is too large: the limit is %d pixels "
                        "(8192 x 8192), and %d on a side",
                        width, height, GRID_MAX_PIXELS, GRID_MAX_SIDE);
    image->width = (int)width;
    image->height = (int)height;
    image->maximum = maximum;
    unsigned white = COLOURS * maximum;
    image->cells = malloc(width * height);
    image->by_shade = malloc(white + 1);
    if (!job_allocated(image->job, image->cells && image->by_shade)) return false;
    for (unsigned shade = 0; shade <= white; shade++)
        image->by_shade[shade] = classify(&image->metadata, shade, white, image->is_mask);
    return true;
}

/* Of two readings of a pixel, the one that restricts a robot more. */
static uint8_t stricter(uint8_t a, uint8_t b) {
    if (a == CELL_UNKNOWN) return b == CELL_FREE ? a : b;
    if (b == CELL_UNKNOWN) return a == CELL_FREE ? b : a;
    return a > b ? a : b;
}

/* ROS greys a colour by its mean, and Nav2 since Jazzy by its luma (ITU-R BT.601). */
static uint8_t classify_colour(grid *image, const unsigned *rgb) {
    unsigned luma = (299 * rgb[0] + 587 * rgb[1] + 114 * rgb[2] + 500) / 1000;
    uint8_t by_mean = image->by_shade[rgb[0] + rgb[1] + rgb[2]];
    uint8_t by_luma = image->by_shade[COLOURS * luma];
    image->ambiguous += by_mean != by_luma;
    return stricter(by_mean, by_luma);
}

void grid_set(grid *image, size_t pixel, const unsigned *samples, int count, bool opaque) {
    assert(pixel < (size_t)image->width * image->height && samples[0] <= image->maximum);
    bool is_grey = count == 1 || (samples[0] == samples[1] && samples[1] == samples[2]);
    uint8_t cell = !opaque   ? CELL_UNKNOWN
                   : is_grey ? image->by_shade[COLOURS * samples[0]]
                             : classify_colour(image, samples);
    image->cells[pixel] = cell;
    image->counts[cell]++;
    image->free_greys +=
        cell == CELL_FREE && is_grey && samples[0] * UINT8_MAX == UNKNOWN_GREY * image->maximum;
}

static bool refuse_format(const grid *image, const import_part *file) {
    const char *foreign = format_foreign(file);
    if (foreign)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part,
                        "this is %s, not PGM, PNG, BMP or JPEG", foreign);
    return job_fail(
        image->job, IMPORT_BAD_MAP, image->part,
        "this is not a PGM, PNG, BMP or JPEG image (with curl, a file is sent as -F %s=@FILE)",
        part_table[image->part].name);
}

bool grid_read(grid *image, const import_part *file) {
    static bool (*const decoders[])(grid *,
                                    const import_part *) = {[IMAGE_PNG] = grid_read_png,
                                                            [IMAGE_NETPBM] = grid_read_netpbm,
                                                            [IMAGE_BMP] = grid_read_bmp,
                                                            [IMAGE_JPEG] = grid_read_jpeg};
    const char *name = part_table[image->part].name;
    if (!file)
        return job_fail(image->job, IMPORT_BAD_REQUEST, image->part,
                        "this part is missing: a ROS map is a YAML file and an image (with curl, "
                        "add -F %s=@FILE; the server never opens the path in the YAML)",
                        name);
    image_format format = format_of_image(file);
    if (format == IMAGE_NONE) return refuse_format(image, file);
    if (!decoders[format](image, file)) return false;
    image->metadata.width = image->width;
    image->metadata.height = image->height;
    return !image->ambiguous ||
           job_warn(
               image->job,
               "%s: %zu coloured pixels read differently by their mean (ROS) and by their luma "
               "(Nav2 since Jazzy); each is blocked if either rule blocks it",
               name, image->ambiguous);
}

void grid_free(grid *image) {
    free(image->cells);
    free(image->by_shade);
}
