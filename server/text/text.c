#include "server/text/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define NOT_A_CHARACTER UINT32_MAX
#define BYTE_ORDER_MARK 0xFEFF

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

static uint32_t finish_utf8(reader *in, uint32_t lead) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    if (lead < 0xC0 || lead > 0xF7) return NOT_A_CHARACTER;
    int more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    uint32_t value = lead & (0x3Fu >> more);
    for (int i = 0; i < more; i++) {
        uint32_t next = next_unit(in);
        if (next < 0x80 || next > 0xBF) return NOT_A_CHARACTER;
        value = value << 6 | (next & 0x3F);
    }
    return value < least[more] ? NOT_A_CHARACTER : value;
}

static uint32_t next_character(reader *in) {
    uint32_t value = next_unit(in);
    if (in->unit == 1 && value >= 0x80) value = finish_utf8(in, value);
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

/* Most bodies are plain ASCII, which this copies eight bytes at a time. */
static char *copy_ascii(reader *in, char *out) {
    const uint64_t ones = 0x0101010101010101, high_bits = 0x8080808080808080;
    for (uint64_t word; in->end - in->at > 8; in->at += 8, out += 8) {
        memcpy(&word, in->at, 8);
        if ((word | (word - ones)) & high_bits) break;
        memcpy(out, &word, 8);
    }
    return out;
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
    char *start = malloc(size + (in.unit == 2 ? size / 2 : 0) + 1), *out = start;
    if (!start) return TEXT_NO_MEMORY;
    while (in.at < in.end) {
        if (in.unit == 1) out = copy_ascii(&in, out);
        uint32_t value = next_character(&in);
        if (value == 0 || value == NOT_A_CHARACTER) {
            *fault = fault_after(start, out,
                                 value == 0     ? "has a NUL character, so it is not text"
                                 : in.unit == 1 ? "is not UTF-8 or UTF-16; save it as UTF-8"
                                                : "is damaged UTF-16 or UTF-32; save it as UTF-8");
            free(start);
            return TEXT_BAD_ENCODING;
        }
        if (value != BYTE_ORDER_MARK || out != start) out = put_character(out, value);
    }
    *out = '\0';
    *text = (text_buffer){start, (size_t)(out - start)};
    return TEXT_OK;
}
