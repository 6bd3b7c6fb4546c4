/* Finds where values lie in JSON text, so that one can be changed and the rest kept as it was
 * written. The text must be valid JSON, and end in a NUL. */
#ifndef RVGD_SPAN_H
#define RVGD_SPAN_H

#include <stdbool.h>

typedef struct {
    const char *begin, *end;
} json_span;

/* The value that text starts with, after any white space. */
json_span span_of_value(const char *text);

/* Walks the members of an object or the items of an array. */
typedef struct {
    const char *previous_end; /* of the entry before, or of the opening bracket */
    const char *begin;        /* of the entry: its key, or in an array its value */
    json_span value;
} json_cursor;

/* A cursor before the first entry of the object or array that starts at container. */
json_cursor cursor_open(const char *container);

/* False past the last entry, which the cursor then stays on. */
bool cursor_next(json_cursor *at);

/* Moves on to the member with this key. False, as cursor_next, if there is none. */
bool cursor_find(json_cursor *at, const char *key);

/* Whether the value that starts at json is the string text, however it is escaped. */
bool span_is_string(const char *json, const char *text);

#endif
