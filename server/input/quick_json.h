/* Builds jansson's tree several times faster than its own parser, which spends most of a large map
 * on numbers. Every edit of an environment reads the whole text again. */
#ifndef RVGD_QUICK_JSON_H
#define RVGD_QUICK_JSON_H

#include <jansson.h>

/* What every document is parsed with. */
#define JSON_FLAGS (JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL | JSON_DECODE_ANY)

/* The tree that json_loadb gives with JSON_FLAGS, or NULL for whatever is wrong or unusual: jansson
 * then has the last word, and says why. A NUL follows the text. */
json_t *quick_json_parse(const char *text, size_t size);

#endif
