/* Windows BMP images: with a palette, perhaps run-length encoded, or of 24 or 32 bits. */
#include <stdlib.h>

#include "server/import/raster/grid.h"

/* Where the header's fields lie, in bytes from the start of the file. */
enum {
    AT_FILE_SIZE = 2,
    AT_PIXEL_OFFSET = 10,
    AT_INFO = 14, /* the second header, which starts with its size */
    AT_WIDTH = 18,
    AT_HEIGHT = 22,
    AT_BITS = 28,
    AT_COMPRESSION = 30,
    AT_COLOUR_MASKS = 54,
    AT_ALPHA_MASK = 66,
};
enum { MIN_INFO_SIZE = 40, PALETTE_ENTRY_SIZE = 4 };
enum { UNCOMPRESSED = 0, RUN_LENGTH_8 = 1, BIT_FIELDS = 3 };
enum { END_OF_ROW = 0, END_OF_IMAGE = 1, JUMP = 2 }; /* escapes of the run-length code */

typedef struct {
    grid *image;
    const unsigned char *start, *palette, *pixels, *end;
    unsigned bits;
    bool top_down, has_alpha;
} bitmap;

/* A little-endian number. Bytes past the end of the file count as 0. */
static uint32_t number_at(const bitmap *in, size_t offset, size_t size) {
    uint32_t value = 0;
    for (size_t i = 0; i < size && offset + i < (size_t)(in->end - in->start); i++)
        value |= (uint32_t)in->start[offset + i] << 8 * i;
    return value;
}

static bool refuse(const bitmap *in, const char *reason) {
    return job_fail(in->image->job, IMPORT_BAD_MAP, in->image->part, "the BMP %s", reason);
}

static void set_colour(const bitmap *in, int x, int row, const unsigned char *bgr, bool opaque) {
    size_t y = in->top_down ? row : in->image->height - 1 - row;
    grid_set(in->image, y * in->image->width + x, (unsigned[]){bgr[2], bgr[1], bgr[0]}, 3, opaque);
}

static bool set_index(const bitmap *in, int x, int row, size_t index) {
    if (index >= (size_t)(in->pixels - in->palette) / PALETTE_ENTRY_SIZE)
        return refuse(in, "is damaged: a pixel's colour is not in the palette");
    set_colour(in, x, row, in->palette + index * PALETTE_ENTRY_SIZE, true);
    return true;
}

static bool read_rows(const bitmap *in) {
    const grid *image = in->image;
    size_t stride = ((size_t)image->width * in->bits + 31) / 32 * 4; /* rows fill whole words */
    if (stride * image->height > (size_t)(in->end - in->pixels)) return refuse(in, "is cut short");
    for (int row = 0; row < image->height; row++) {
        if (!job_continues(image->job)) return false;
        for (int x = 0; x < image->width; x++) {
            size_t bit = (size_t)x * in->bits;
            const unsigned char *at = in->pixels + row * stride + bit / 8;
            if (in->bits > 8)
                set_colour(in, x, row, at, !in->has_alpha || at[3] == UINT8_MAX);
            else if (!set_index(in, x, row,
                                *at >> (8 - in->bits - bit % 8) & ((1 << in->bits) - 1)))
                return false;
        }
    }
    return true;
}

/* Each code is a count and an index to repeat, or 0 and then an escape or a count of literal
 * indices. Writers may encode a row's padding, which is passed over. */
static bool read_runs(const bitmap *in) {
    int width = in->image->width, x = 0, row = 0;
    for (const unsigned char *at = in->pixels; in->end - at >= 2 && row < in->image->height;) {
        int count = *at++, value = *at++;
        if (count == 0 && value <= JUMP) {
            if (value == JUMP || x < width) return refuse(in, "leaves pixels out; save it as PNG");
            x = 0;
            row++;
            if (value == END_OF_IMAGE) break;
            continue;
        }
        int literal_size = count ? 0 : value + value % 2;
        if (in->end - at < literal_size) break;
        for (int i = 0; i < (count ? count : value) && x < width; i++)
            if (!set_index(in, x++, row, count ? value : at[i])) return false;
        at += literal_size;
    }
    return row + (x == width) >= in->image->height || refuse(in, "is cut short");
}

static bool is_supported(const bitmap *in, uint32_t compression) {
    unsigned bits = in->bits;
    if (compression == RUN_LENGTH_8) return bits == 8;
    if (compression == BIT_FIELDS)
        return bits == 32 && number_at(in, AT_COLOUR_MASKS, 4) == 0xFF0000 &&
               number_at(in, AT_COLOUR_MASKS + 4, 4) == 0xFF00 &&
               number_at(in, AT_COLOUR_MASKS + 8, 4) == 0xFF;
    return compression == UNCOMPRESSED &&
           (bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32);
}

/* A copy as text puts a CR before each LF, which shifts the colours and the pixels. Some writers
 * state a wrong size, so a longer file is not enough to tell. */
static bool has_gained_returns(const bitmap *in) {
    size_t size = (size_t)(in->end - in->start), stated = number_at(in, AT_FILE_SIZE, 4), pairs = 0;
    if (stated == 0 || size <= stated) return false;
    for (const unsigned char *at = in->start; at + 1 < in->end; at++)
        pairs += at[0] == '\r' && at[1] == '\n';
    return size - stated <= pairs;
}

bool grid_read_bmp(grid *image, const import_part *file) {
    bitmap in = {
        .image = image, .start = file->data, .end = (const unsigned char *)file->data + file->size};
    size_t palette = AT_INFO + (size_t)number_at(&in, AT_INFO, 4);
    size_t pixels = number_at(&in, AT_PIXEL_OFFSET, 4);
    if (pixels < palette || pixels > file->size) return refuse(&in, "is damaged or cut short");
    if (has_gained_returns(&in)) return refuse(&in, "is too long; was it copied as text?");
    in.palette = in.start + palette;
    in.pixels = in.start + pixels;
    in.bits = number_at(&in, AT_BITS, 2);
    uint32_t compression = number_at(&in, AT_COMPRESSION, 4);
    if (palette < AT_INFO + MIN_INFO_SIZE || !is_supported(&in, compression))
        return refuse(&in, "is of a kind that is not supported; save it as PNG");
    in.has_alpha = compression == BIT_FIELDS && palette > AT_ALPHA_MASK &&
                   number_at(&in, AT_ALPHA_MASK, 4) == 0xFF000000;
    int64_t height = (int32_t)number_at(&in, AT_HEIGHT, 4);
    in.top_down = height < 0;
    return grid_allocate(image, number_at(&in, AT_WIDTH, 4), llabs(height), UINT8_MAX) &&
           (compression == RUN_LENGTH_8 ? read_runs(&in) : read_rows(&in));
}
