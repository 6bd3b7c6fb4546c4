#include "server/text/scan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool scan_number(const char **at, double *value) {
    const char *start = *at + strspn(*at, WHITE_SPACE);
    char *end;
    *value = strtod(start, &end);
    if (end == start || end > start + strspn(start, "0123456789+-.eE") || !isfinite(*value))
        return false;
    *at = end + strspn(end, WHITE_SPACE);
    return true;
}

bool scan_character(const char **at, char expected) {
    *at += strspn(*at, WHITE_SPACE);
    if (**at != expected) return false;
    *at += 1 + strspn(*at + 1, WHITE_SPACE);
    return true;
}

bool parse_number(const char *text, double *value) {
    return scan_number(&text, value) && !*text;
}

bool parse_boolean(const char *text, bool *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) != 0) continue;
        *value = i % 2;
        return true;
    }
    return false;
}

char *trim_space(char *text) {
    text += strspn(text, WHITE_SPACE);
    for (char *end = strchr(text, '\0'); end > text && strchr(WHITE_SPACE, end[-1]);) *--end = '\0';
    return text;
}

const char *skip_comments(const char *text) {
    for (text += strspn(text, WHITE_SPACE); *text == '#'; text += strspn(text, WHITE_SPACE))
        text += strcspn(text, "\r\n");
    return text;
}
