/* JPEG images, a row at a time. As in ROS, an EXIF orientation is ignored. */
#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include "server/base/limits.h"
#include "server/import/raster/grid.h"

/* A progressive image is held whole, at two bytes a sample. */
#define MAX_DECODER_BYTES (256 * MEGABYTE)
/* Encoders write about ten scans. Each costs a pass over the image, however short it is. */
#define MAX_SCANS 100

typedef struct {
    struct jpeg_decompress_struct decoder; /* first, so that a callback can find the rest */
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf failed;
    grid *image;
} reader;

static _Noreturn void refuse(reader *in, const char *reason) {
    job_fail(in->image->job, IMPORT_BAD_MAP, in->image->part, "the JPEG cannot be read: %s",
             reason);
    longjmp(in->failed, 1);
}

static void on_error(j_common_ptr decoder) {
    char message[JMSG_LENGTH_MAX];
    decoder->err->format_message(decoder, message);
    refuse((reader *)decoder, message);
}

/* After a warning libjpeg would make up the pixels that it could not read. */
static void on_message(j_common_ptr decoder, int level) {
    if (level < 0) on_error(decoder);
}

static void on_progress(j_common_ptr decoder) {
    reader *in = (reader *)decoder;
    if (in->decoder.input_scan_number > MAX_SCANS) refuse(in, "it has too many scans");
    if (!job_continues(in->image->job)) longjmp(in->failed, 1);
}

static bool read_image(reader *in, const import_part *file) {
    struct jpeg_decompress_struct *decoder = &in->decoder;
    jpeg_create_decompress(decoder);
    decoder->progress = &in->progress;
    decoder->mem->max_memory_to_use = MAX_DECODER_BYTES;
    jpeg_mem_src(decoder, file->data, file->size);
    jpeg_read_header(decoder, TRUE);
    if (!grid_allocate(in->image, decoder->image_width, decoder->image_height, MAXJSAMPLE))
        return false;
    decoder->out_color_space = JCS_RGB;
    jpeg_start_decompress(decoder);
    size_t width = decoder->output_width;
    JSAMPARRAY row = decoder->mem->alloc_sarray((j_common_ptr)decoder, JPOOL_IMAGE, 3 * width, 1);
    for (size_t y = 0; y < decoder->output_height; y++) {
        jpeg_read_scanlines(decoder, row, 1);
        const JSAMPLE *at = *row;
        for (size_t x = 0; x < width; x++, at += 3)
            grid_set(in->image, y * width + x, (unsigned[]){at[0], at[1], at[2]}, 3, true);
    }
    return true;
}

/* A function of its own, so that longjmp cannot clobber a local variable. */
static bool read_guarded(reader *in, const import_part *file) {
    if (setjmp(in->failed)) return false;
    return read_image(in, file);
}

bool grid_read_jpeg(grid *image, const import_part *file) {
    reader in = {.image = image, .progress.progress_monitor = on_progress};
    in.decoder.err = jpeg_std_error(&in.errors);
    in.errors.error_exit = on_error;
    in.errors.emit_message = on_message;
    bool read = read_guarded(&in, file);
    jpeg_destroy_decompress(&in.decoder);
    return read;
}
