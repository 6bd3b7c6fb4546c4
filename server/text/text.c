#include "server/text/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/utf8.h"

#define NOT_A_CHARACTER UINT32_MAX
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef struct {
    const unsigned char *at, *end;
    size_t unit; /* bytes in a code unit */
    bool big_endian;
} reader;

/* Without a mark, the zero bytes of a first ASCII character tell the encoding. */
static reader detect(const unsigned char *bytes, size_t size) {
    reader in = {bytes, bytes + size, 1, false};
    if (size < 2) return in;
    bool little = (bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] != 0 && bytes[1] == 0);
    in.big_endian = (bytes[0] == 0xFE && bytes[1] == 0xFF) || bytes[0] == 0;
    if (little) in.unit = size >= 4 && bytes[2] == 0 && bytes[3] == 0 ? 4 : 2;
    if (in.big_endian) in.unit = bytes[1] == 0 ? 4 : 2;
    return in;
}

static uint32_t next_unit(reader *in) {
    if ((size_t)(in->end - in->at) < in->unit) return NOT_A_CHARACTER;
    uint32_t value = 0;
    for (size_t i = 0; i < in->unit; i++)
        value = value << 8 | in->at[in->big_endian ? i : in->unit - 1 - i];
    in->at += in->unit;
    return value;
}

static uint32_t next_character(reader *in) {
    uint32_t value = next_unit(in);
    if (in->unit == 2 && value >= 0xD800 && value <= 0xDBFF) {
        uint32_t low = next_unit(in);
        if (low < 0xDC00 || low > 0xDFFF) return NOT_A_CHARACTER;
        value = 0x10000 + ((value - 0xD800) << 10) + (low - 0xDC00);
    }
    return value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF) ? NOT_A_CHARACTER : value;
}

static char *put_character(char *out, uint32_t value) {
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (value >= 0x80) + (value >= 0x800) + (value >= 0x10000);
    *out++ = (char)(lead[more] | value >> 6 * more);
    while (more--) *out++ = (char)(0x80 | (value >> 6 * more & 0x3F));
    return out;
}

/* Returns the end of what it wrote. Damage ends the text, with a byte that is not UTF-8. */
static char *put_text(reader *in, char *out) {
    if (in->unit == 1) return mempcpy(out, in->at, (size_t)(in->end - in->at));
    while (in->at < in->end) {
        uint32_t value = next_character(in);
        if (value == NOT_A_CHARACTER) return mempcpy(out, "\xFF", 1);
        out = put_character(out, value);
    }
    return out;
}

/* The first NUL, or byte that is not UTF-8. */
static const char *end_of_valid(const char *at) {
    for (size_t size = 1; size; at += size) {
        while (*at && !(*at & 0x80)) at++;
        size = *at ? utf8_character_size(at) : 0;
    }
    return at;
}

static text_fault fault_after(const char *start, const char *end, const char *reason) {
    text_fault fault = {reason, 1, 1};
    for (const char *at = start; at < end; at++) {
        fault.line += *at == '\n';
        fault.column = *at == '\n' ? 1 : fault.column + ((*at & 0xC0) != 0x80);
    }
    return fault;
}

text_status text_decode(const void *bytes, size_t size, text_buffer *text, text_fault *fault) {
    *text = (text_buffer){0};
    reader in = detect(size ? bytes : "", size);
    /* Two bytes of UTF-16 become at most three. */
    char *data = calloc(size + (in.unit == 2 ? size / 2 : 0) + 1, 1);
    if (!data) return TEXT_NO_MEMORY;
    char *start = data, *end = put_text(&in, data);
    while (strncmp(start, BYTE_ORDER_MARK, 3) == 0) start += 3;
    const char *stop = end_of_valid(start);
    if (stop < end) {
        *fault = fault_after(start, stop,
                             !*stop         ? "has a NUL character, so it is not text"
                             : in.unit == 1 ? "is not UTF-8 or UTF-16; save it as UTF-8"
                                            : "is damaged UTF-16 or UTF-32; save it as UTF-8");
        free(data);
        return TEXT_BAD_ENCODING;
    }
    *text = (text_buffer){data, (size_t)(end - start)};
    memmove(data, start, text->size + 1);
    return TEXT_OK;
}
