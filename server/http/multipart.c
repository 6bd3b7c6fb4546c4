#include "server/http/multipart.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_BOUNDARY = 200, LONGEST_HEADER = 2048 };

static bool starts_with(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

bool multipart_is_form(const char *content_type) {
    return content_type && starts_with(content_type, "multipart/form-data");
}

/* Copies one parameter of a header such as: form-data; filename="a;b"; name=map */
static bool find_parameter(const char *header, const char *wanted, char *value, size_t room) {
    while ((header = strchr(header, ';'))) {
        header += 1 + strspn(header + 1, " \t");
        size_t key_length = strcspn(header, "=;");
        bool is_wanted = key_length == strlen(wanted) && starts_with(header, wanted);
        header += key_length;
        if (*header != '=') continue;
        bool quoted = header[1] == '"';
        header += 1 + quoted;
        size_t length = strcspn(header, quoted ? "\"" : "; \t");
        if (is_wanted)
            return length > 0 && (size_t)snprintf(value, room, "%.*s", (int)length, header) < room;
        header += length;
    }
    return false;
}

/* text runs from the line end after a delimiter to the next delimiter. */
static bool read_part(const char *text, const char *end, form_part *part) {
    bool named = false;
    const char *line = memmem(text, (size_t)(end - text), "\r\n", 2);
    while (line) {
        line += 2;
        const char *line_end = line == end ? end : memmem(line, (size_t)(end - line), "\r\n", 2);
        if (line_end == line) {
            part->data = line == end ? end : line + 2;
            part->size = (size_t)(end - part->data);
            return named;
        }
        if (!line_end || line_end - line >= LONGEST_HEADER) return false;
        char header[LONGEST_HEADER] = "";
        memcpy(header, line, (size_t)(line_end - line));
        if (starts_with(header, "Content-Disposition:"))
            named = find_parameter(header, "name", part->name, sizeof part->name);
        line = line_end;
    }
    return false;
}

bool multipart_split(const char *content_type, const char *body, size_t size, form *split,
                     problem *why) {
    char delimiter[4 + LONGEST_BOUNDARY + 1] = "\r\n--";
    if (!find_parameter(content_type, "boundary", delimiter + 4, LONGEST_BOUNDARY + 1))
        return refuse(
            why, PROBLEM_INVALID_REQUEST,
            "Content-Type has no boundary; let the client set that header, as curl -F does");
    size_t length = strlen(delimiter);

    /* The first delimiter needs no line end before it. */
    const char *at = size ? memmem(body, size, delimiter + 2, length - 2) : NULL;
    if (!at)
        return refuse(why, PROBLEM_INVALID_REQUEST, "the multipart body never shows its boundary");
    const char *end = body + size;
    at += length - 2;
    for (split->count = 0; end - at < 2 || memcmp(at, "--", 2) != 0; split->count++) {
        const char *next = memmem(at, (size_t)(end - at), delimiter, length);
        if (!next)
            return refuse(why, PROBLEM_INVALID_REQUEST,
                          "the multipart body ends before its closing boundary");
        if (split->count == MOST_FORM_PARTS)
            return refuse(why, PROBLEM_INVALID_REQUEST, "a form may have at most %d parts",
                          MOST_FORM_PARTS);
        if (!read_part(at, next, &split->parts[split->count]))
            return refuse(why, PROBLEM_INVALID_REQUEST,
                          "part %zu of the form needs a Content-Disposition header with its name",
                          split->count + 1);
        at = next + length;
    }
    return true;
}
