#include "server/base/writer.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "server/base/utf8.h"

static void add_quoted(buffer *out, const char *text) {
    buffer_add(out, "\"", 1);
    const char *plain = text;
    while (*text) {
        unsigned char byte = (unsigned char)*text;
        size_t length = utf8_character_size(text);
        if (length && byte >= ' ' && byte != '"' && byte != '\\' && byte != 0x7F) {
            text += length;
            continue;
        }
        buffer_add(out, plain, (size_t)(text - plain));
        if (byte == '"' || byte == '\\')
            buffer_format(out, "\\%c", byte);
        else
            buffer_format(out, "\\u%04x", length ? byte : 0xFFFDu);
        plain = ++text;
    }
    buffer_add(out, plain, (size_t)(text - plain));
    buffer_add(out, "\"", 1);
}

static void begin_value(buffer *out, const char *key) {
    char last = out->size ? out->data[out->size - 1] : '[';
    if (last != '[' && last != '{') buffer_add(out, ",", 1);
    if (!key) return;
    add_quoted(out, key);
    buffer_add(out, ":", 1);
}

void write_verbatim(buffer *out, const char *key, const char *json) {
    begin_value(out, key);
    buffer_text(out, json);
}

void write_object(buffer *out, const char *key) {
    write_verbatim(out, key, "{");
}

void write_object_end(buffer *out) {
    buffer_add(out, "}", 1);
}

void write_array(buffer *out, const char *key) {
    write_verbatim(out, key, "[");
}

void write_array_end(buffer *out) {
    buffer_add(out, "]", 1);
}

void write_text(buffer *out, const char *key, const char *text) {
    begin_value(out, key);
    add_quoted(out, text);
}

void write_bool(buffer *out, const char *key, bool value) {
    write_verbatim(out, key, value ? "true" : "false");
}

typedef unsigned __int128 wide;

/* Finds few digits that, over 10^*decimals, read back as size. It is exact in 128 bits from 1e-5
 * to 1e13, where printf would take as long as the rest of a request. */
static uint64_t find_digits(double size, int *decimals) {
    int exponent;
    uint64_t mantissa = (uint64_t)ldexp(frexp(size, &exponent), 53);
    int shift = 53 - exponent;
    /* Starts with 14 or 15 digits, since log10(2) is 0.30103. */
    *decimals = 13 - (int)floor((exponent - 1) * 0.30103);
    wide scale = 1;
    for (int i = 0; i < *decimals; i++) scale *= 10;
    for (;; scale *= 10, ++*decimals) {
        /* In these units the next double is scale away, or half that below a power of two. */
        wide exact = mantissa * scale;
        wide digits = (exact + ((wide)1 << (shift - 1))) >> shift;
        wide rounded = digits << shift;
        wide error = rounded > exact ? rounded - exact : exact - rounded;
        if (error * (mantissa == 1ULL << 52 ? 4 : 2) < scale) return (uint64_t)digits;
    }
}

static void add_decimal(buffer *out, double value) {
    int decimals = 0;
    uint64_t digits = value == 0 ? 0 : find_digits(fabs(value), &decimals);
    for (; decimals > 0 && digits % 10 == 0; decimals--) digits /= 10;
    char text[32], *first = text + sizeof text;
    for (int place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (place && place == decimals) *--first = '.';
        *--first = (char)('0' + digits % 10);
    }
    if (value < 0) *--first = '-';
    buffer_add(out, first, (size_t)(text + sizeof text - first));
}

static void add_scientific(buffer *out, double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.17g", value);
    buffer_text(out, text);
}

void write_number(buffer *out, const char *key, double value) {
    begin_value(out, key);
    if (!isfinite(value))
        buffer_text(out, "null");
    else if (value == 0 || (fabs(value) >= 1e-5 && fabs(value) < 1e13))
        add_decimal(out, value);
    else
        add_scientific(out, value);
}

void write_ms(buffer *out, const char *key, double ms) {
    write_number(out, key, nearbyint(ms * 1e3) / 1e3);
}
