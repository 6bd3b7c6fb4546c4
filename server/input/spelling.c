#include "server/input/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 }; /* bytes of a name that are compared */

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edits that turn a into b, ignoring case; a swap of neighbours is one. */
static size_t edit_distance(const char *a, const char *b) {
    size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    size_t table[3][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        size_t *row = table[i % 3];
        const size_t *above = table[(i + 2) % 3], *higher = table[(i + 1) % 3];
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            size_t differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            row[j] = least(above[j - 1] + differs, least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], higher[j - 2] + 1);
        }
    }
    return table[rows % 3][columns];
}

void spelling_offer(spelling *search, const char *known) {
    /* In half edits. A name cut short ("env") ranks between one slip and two. */
    size_t distance = 2 * edit_distance(search->wrong, known);
    size_t length = strnlen(search->wrong, LONGEST);
    if (length >= 3 && strncasecmp(search->wrong, known, length) == 0)
        distance = least(distance, 3);
    if (search->nearest && distance >= search->distance) return;
    search->nearest = known;
    search->distance = distance;
}

/* At most half of the longer name differs, so that "z" is not taken for a slip of "x". */
static bool is_plausible(const spelling *search) {
    return search->distance <= strlen(search->wrong) || search->distance <= strlen(search->nearest);
}

spelling_hint spelling_suggest(const spelling *search) {
    spelling_hint hint = {""};
    if (search->nearest && is_plausible(search))
        snprintf(hint.text, sizeof hint.text, "; did you mean \"%.100s\"?", search->nearest);
    return hint;
}
