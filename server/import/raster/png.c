/* PNG images, a row at a time. Samples count as stored: gamma and colour profiles are ignored. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/raster/grid.h"

typedef struct {
    grid *image;
    const unsigned char *at, *end;
    png_bytep row;
} reader;

static void on_error(png_structp png, png_const_charp message) {
    reader *in = png_get_error_ptr(png);
    job_fail(in->image->job, IMPORT_BAD_MAP, in->image->part, "the PNG is damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep out, size_t size) {
    reader *in = png_get_io_ptr(png);
    if (size > (size_t)(in->end - in->at)) png_error(png, "the file is cut short");
    memcpy(out, in->at, size);
    in->at += size;
}

typedef struct {
    int colours, bytes; /* per pixel; per sample */
    bool has_alpha;
    unsigned maximum;
} layout;

static unsigned next_sample(const png_byte **at, const layout *pixels) {
    unsigned value = pixels->bytes == 2 ? png_get_uint_16(*at) : **at;
    *at += pixels->bytes;
    return value;
}

/* An interlaced image comes in passes, each a coarser grid of its own. */
static bool read_pass(png_structp png, reader *in, const layout *pixels, int x0, int y0, int x_step,
                      int y_step) {
    grid *image = in->image;
    for (int y = y0; y < image->height && x0 < image->width; y += y_step) {
        if (!job_continues(image->job)) return false;
        png_read_row(png, in->row, NULL);
        const png_byte *at = in->row;
        for (int x = x0; x < image->width; x += x_step) {
            unsigned samples[3] = {0};
            for (int i = 0; i < pixels->colours; i++) samples[i] = next_sample(&at, pixels);
            bool opaque = !pixels->has_alpha || next_sample(&at, pixels) == pixels->maximum;
            grid_set(image, (size_t)y * image->width + x, samples, pixels->colours, opaque);
        }
    }
    return true;
}

static bool read_image(png_structp png, png_infop info, reader *in) {
    png_set_read_fn(png, in, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* grid_allocate has the limits */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    int type = png_get_color_type(png, info);
    layout pixels = {
        .colours = type & PNG_COLOR_MASK_COLOR ? 3 : 1,
        .bytes = png_get_bit_depth(png, info) == 16 ? 2 : 1,
    };
    pixels.maximum = pixels.bytes == 2 ? UINT16_MAX : UINT8_MAX;
    if (!grid_allocate(in->image, png_get_image_width(png, info), png_get_image_height(png, info),
                       pixels.maximum))
        return false;
    png_set_expand(png);
    png_read_update_info(png, info);
    pixels.has_alpha = png_get_channels(png, info) > pixels.colours;
    in->row = malloc(png_get_rowbytes(png, info));
    if (!job_allocated(in->image->job, in->row)) return false;
    if (png_get_interlace_type(png, info) == PNG_INTERLACE_NONE)
        return read_pass(png, in, &pixels, 0, 0, 1, 1);
    for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
        if (!read_pass(png, in, &pixels, PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass),
                       PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass)))
            return false;
    return true;
}

/* A function of its own, so that longjmp cannot clobber a local variable. */
static bool read_guarded(png_structp png, png_infop info, reader *in) {
    if (setjmp(png_jmpbuf(png))) return false;
    return read_image(png, info, in);
}

bool grid_read_png(grid *image, const import_part *file) {
    const unsigned char *bytes = file->data;
    reader in = {image, bytes, bytes + file->size, NULL};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &in, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool read = job_allocated(image->job, info) && read_guarded(png, info, &in);
    png_destroy_read_struct(&png, &info, NULL);
    free(in.row);
    return read;
}
