/* Writes JSON into a buffer, with no tree between. Commas come by themselves. In every call, key
 * names the member to write, and is NULL for an item of an array or for the whole document. */
#ifndef RVGD_WRITER_H
#define RVGD_WRITER_H

#include "server/base/buffer.h"

void write_object(buffer *out, const char *key);
void write_object_end(buffer *out);
void write_array(buffer *out, const char *key);
void write_array_end(buffer *out);

/* text may hold any bytes: what is not UTF-8 becomes U+FFFD. */
void write_text(buffer *out, const char *key, const char *text);

/* Reads back as the same double. NaN and infinities are written as null. */
void write_number(buffer *out, const char *key, double value);

/* A duration in milliseconds, to the microsecond. */
void write_ms(buffer *out, const char *key, double ms);
void write_bool(buffer *out, const char *key, bool value);

/* Text that is JSON already. */
void write_verbatim(buffer *out, const char *key, const char *json);

#endif
