/* Bytes that grow. A failed allocation sticks, so a writer checks once, at its end. */
#ifndef RVGD_BUFFER_H
#define RVGD_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. */
typedef struct {
    char *data; /* from malloc */
    size_t size, capacity;
    bool failed;
} buffer;

/* Makes room for more bytes after data + size. */
bool buffer_reserve(buffer *out, size_t more);
void buffer_add(buffer *out, const void *bytes, size_t size);
void buffer_text(buffer *out, const char *text);

/* Leaves a NUL after the bytes. */
__attribute__((format(printf, 2, 3))) void buffer_format(buffer *out, const char *format, ...);
void buffer_free(buffer *out);

#endif
