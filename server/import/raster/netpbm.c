/* PGM and PPM images, binary or text. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/raster/grid.h"

typedef struct {
    const unsigned char *at, *end;
} reader;

typedef struct {
    bool binary;
    unsigned channels;
    uint64_t width, height, maximum;
} header;

static void skip_comment(reader *in) {
    if (in->at == in->end || *in->at != '#') return;
    while (in->at < in->end && *in->at != '\n' && *in->at != '\r') in->at++;
}

static bool read_decimal(reader *in, uint64_t *value) {
    for (skip_comment(in); in->at < in->end && isspace(*in->at); skip_comment(in)) in->at++;
    const unsigned char *start = in->at;
    for (*value = 0; in->at < in->end && isdigit(*in->at); in->at++) {
        if (*value > UINT64_MAX / 16) return false;
        *value = *value * 10 + (*in->at - '0');
    }
    return in->at > start && (in->at == in->end || isspace(*in->at) || *in->at == '#');
}

static size_t sample_bytes(const header *head) {
    return head->maximum > UINT8_MAX ? 2 : 1;
}

static bool read_sample(reader *in, const header *head, uint64_t *value) {
    if (!head->binary) return read_decimal(in, value);
    *value = *in->at++;
    if (sample_bytes(head) == 2) *value = *value << 8 | *in->at++;
    return true;
}

static bool refuse(const grid *image, const char *reason) {
    return job_fail(image->job, IMPORT_BAD_MAP, image->part, "%s", reason);
}

/* One white-space character ends a binary header. A file written on Windows may have CR LF there,
 * and is then one byte longer. If it is longer still, line ends were also converted among the
 * pixels, which shifts them, so it is refused. */
static bool find_pixels(grid *image, reader *in, const header *head) {
    size_t needed = head->width * head->height * head->channels * sample_bytes(head);
    skip_comment(in);
    size_t left = (size_t)(in->end - in->at);
    if (left <= needed)
        return job_fail(image->job, IMPORT_BAD_MAP, image->part,
                        "the file is cut short: %d x %d pixels take %zu bytes, and it has %zu",
                        image->width, image->height, needed, left ? left - 1 : 0);
    bool crlf = left >= needed + 2 && in->at[0] == '\r' && in->at[1] == '\n';
    in->at += crlf ? 2 : 1;
    const unsigned char *rest = in->at + needed;
    while (rest < in->end && isspace(*rest)) rest++;
    if (rest == in->end || (*rest == 'P' && !crlf)) return true; /* a second image may follow */
    return job_fail(image->job, IMPORT_BAD_MAP, image->part,
                    "it has %zu bytes more than %d x %d pixels take; was it copied as text?",
                    (size_t)(in->end - in->at) - needed, image->width, image->height);
}

static bool read_pixels(grid *image, reader *in, const header *head) {
    for (size_t pixel = 0; pixel < head->width * head->height; pixel++) {
        if (pixel % head->width == 0 && !job_continues(image->job)) return false;
        unsigned samples[3] = {0};
        for (unsigned channel = 0; channel < head->channels; channel++) {
            uint64_t value;
            bool read = read_sample(in, head, &value);
            if (!read || value > head->maximum)
                return job_fail(image->job, IMPORT_BAD_MAP, image->part,
                                "the pixel in row %zu, column %zu %s", pixel / image->width + 1,
                                pixel % image->width + 1,
                                read                ? "is above the header's maximum"
                                : in->at == in->end ? "is missing: the file is cut short"
                                                    : "is not a whole number");
            samples[channel] = value;
        }
        grid_set(image, pixel, samples, head->channels, true);
    }
    uint64_t extra;
    return head->binary || !read_decimal(in, &extra) ||
           refuse(image, "it has more pixels than its header says");
}

static bool read_image(grid *image, reader in) {
    char kind = in.end - in.at > 2 && in.at[0] == 'P' ? (char)in.at[1] : '\0';
    if (!kind || !strchr("2356", kind))
        return refuse(image, "this kind of Netpbm image is not supported; save it as PGM or PNG");
    header head = {.binary = kind >= '5', .channels = kind == '3' || kind == '6' ? 3 : 1};
    in.at += 2;
    if (!read_decimal(&in, &head.width) || !read_decimal(&in, &head.height) ||
        !read_decimal(&in, &head.maximum) || head.maximum < 1 || head.maximum > UINT16_MAX)
        return refuse(image, "a PGM header has a width, a height and a maximum from 1 to 65535");
    return grid_allocate(image, head.width, head.height, head.maximum) &&
           (!head.binary || find_pixels(image, &in, &head)) && read_pixels(image, &in, &head);
}

bool grid_read_netpbm(grid *image, const import_part *file) {
    const unsigned char *bytes = file->data;
    if (bytes[0] == 'P' && bytes[1]) return read_image(image, (reader){bytes, bytes + file->size});
    unsigned char *text = (unsigned char *)job_decode(image->job, image->part, file);
    bool read = text && read_image(image, (reader){text, text + strlen((char *)text)});
    free(text);
    return read;
}
