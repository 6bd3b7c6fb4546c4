/* Text as people save it, turned into plain UTF-8. */
#ifndef RVGD_TEXT_H
#define RVGD_TEXT_H

#include <stddef.h>

typedef enum { TEXT_OK, TEXT_NO_MEMORY, TEXT_BAD_ENCODING } text_status;

typedef struct {
    char *data; /* valid UTF-8 with no byte-order mark; its only NUL is data[size] */
    size_t size;
} text_buffer;

typedef struct {
    const char *reason; /* static, and follows the text's name: "is not UTF-8 or UTF-16; ..." */
    int line, column;   /* from 1, in characters */
} text_fault;

/* Reads UTF-8, UTF-16 or UTF-32, in either byte order, with or without a byte-order mark. Line
 * ends stay as they are. After TEXT_OK the caller frees text->data; otherwise it is NULL.
 * *fault is set with TEXT_BAD_ENCODING. bytes may be NULL when size is 0. */
text_status text_decode(const void *bytes, size_t size, text_buffer *text, text_fault *fault);

#endif
