#include "server/environment/span.h"

#include <assert.h>
#include <jansson.h>
#include <string.h>

#define SPACE " \t\r\n"

static const char *skip_string(const char *text) {
    assert(*text == '"');
    for (text++; *text != '"'; text++) text += *text == '\\';
    return text + 1;
}

static const char *skip_container(const char *text) {
    size_t depth = 0;
    do {
        text += strcspn(text, "\"[]{}");
        assert(*text);
        if (*text == '"') {
            text = skip_string(text);
        } else {
            depth += *text == '[' || *text == '{' ? 1 : -1;
            text++;
        }
    } while (depth > 0);
    return text;
}

json_span span_of_value(const char *text) {
    text += strspn(text, SPACE);
    if (*text == '"') return (json_span){text, skip_string(text)};
    if (*text == '[' || *text == '{') return (json_span){text, skip_container(text)};
    return (json_span){text, text + strcspn(text, SPACE ",]}")};
}

json_cursor cursor_open(const char *container) {
    assert(*container == '[' || *container == '{');
    const char *inside = container + 1;
    return (json_cursor){inside, inside, {inside, inside}};
}

bool cursor_next(json_cursor *at) {
    const char *begin = at->value.end + strspn(at->value.end, SPACE ",");
    if (*begin == ']' || *begin == '}') return false;
    json_span first = span_of_value(begin);
    const char *after = first.end + strspn(first.end, SPACE);
    *at = (json_cursor){at->value.end, begin, *after == ':' ? span_of_value(after + 1) : first};
    return true;
}

bool cursor_find(json_cursor *at, const char *key) {
    while (cursor_next(at))
        if (span_is_string(at->begin, key)) return true;
    return false;
}

bool span_is_string(const char *json, const char *text) {
    if (*json != '"') return false;
    size_t size = (size_t)(skip_string(json) - json);
    if (!memchr(json, '\\', size))
        return size - 2 == strlen(text) && memcmp(json + 1, text, size - 2) == 0;
    json_t *decoded = json_loadb(json, size, JSON_DECODE_ANY, NULL);
    bool equal = decoded && strcmp(json_string_value(decoded), text) == 0;
    json_decref(decoded);
    return equal;
}
