#include "server/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 1000 };

bool buffer_reserve(buffer *out, size_t more) {
    if (out->failed) return false;
    if (out->data && more <= out->capacity - out->size) return true;
    size_t capacity = out->capacity ? 2 * out->capacity : FIRST_CAPACITY;
    if (capacity < out->size + more) capacity = out->size + more;
    char *data = realloc(out->data, capacity);
    if (!data) {
        out->failed = true;
        return false;
    }
    out->data = data;
    out->capacity = capacity;
    return true;
}

void buffer_add(buffer *out, const void *bytes, size_t size) {
    if (size == 0 || !buffer_reserve(out, size)) return;
    memcpy(out->data + out->size, bytes, size);
    out->size += size;
}

void buffer_text(buffer *out, const char *text) {
    buffer_add(out, text, strlen(text));
}

void buffer_format(buffer *out, const char *format, ...) {
    size_t wanted = 64;
    while (buffer_reserve(out, wanted)) {
        size_t room = out->capacity - out->size;
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(out->data + out->size, room, format, arguments);
        va_end(arguments);
        if (length < 0) {
            out->failed = true;
        } else if ((size_t)length < room) {
            out->size += (size_t)length;
            return;
        }
        wanted = (size_t)length + 1;
    }
}

void buffer_free(buffer *out) {
    free(out->data);
    *out = (buffer){0};
}
