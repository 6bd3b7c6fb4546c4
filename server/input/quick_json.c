#include "server/input/quick_json.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_DEPTH = 32,
    EXACT_DIGITS = 15 /* a whole number of this many digits is a double, and so is 10^15 */
};

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static void skip_space(const char **at) {
    while (**at == ' ' || **at == '\n' || **at == '\r' || **at == '\t') ++*at;
}

/* Takes the letter if it is next after any space. */
static bool take(const char **at, char letter) {
    skip_space(at);
    if (**at != letter) return false;
    ++*at;
    return true;
}

/* Appends the digits to *value, which may wrap round, and returns their count. */
static size_t take_digits(const char **at, uint64_t *value) {
    const char *first = *at;
    for (; is_digit(**at); ++*at) *value = *value * 10 + (uint64_t)(**at - '0');
    return (size_t)(*at - first);
}

/* One division of two exact doubles rounds as strtod does. */
static json_t *parse_number(const char **at) {
    static const double powers[EXACT_DIGITS] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                                1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
    const char *first = *at;
    bool negative = *first == '-';
    *at += negative;
    uint64_t digits = 0;
    size_t whole = take_digits(at, &digits), decimals = 0;
    if (whole == 0 || (whole > 1 && first[negative] == '0')) return NULL;
    if (**at == '.') {
        ++*at;
        if ((decimals = take_digits(at, &digits)) == 0) return NULL;
    }
    if (**at != 'e' && **at != 'E' && whole + decimals <= EXACT_DIGITS) {
        double size = (double)digits / powers[decimals];
        return json_real(negative ? -size : size);
    }
    char *end;
    double number = strtod(first, &end);
    *at = end;
    return json_real(number); /* which refuses infinity */
}

/* *at is on the opening quote. Escapes are left to jansson. */
static json_t *parse_string(const char **at) {
    const char *first = *at, *end = first + 1;
    bool escapes = false;
    for (; *end != '"'; end++) {
        if (*end == '\\') {
            escapes = true;
            end++;
        }
        if ((unsigned char)*end < ' ') return NULL;
    }
    *at = end + 1;
    return escapes ? json_loadb(first, (size_t)(*at - first), JSON_FLAGS, NULL)
                   : json_stringn(first + 1, (size_t)(end - first - 1));
}

static json_t *parse_word(const char **at, const char *word, json_t *value) {
    if (strncmp(*at, word, strlen(word)) != 0) return NULL;
    *at += strlen(word);
    return value;
}

static json_t *parse_value(const char **at, int depth);

static bool add_item(const char **at, int depth, json_t *array) {
    return json_array_append_new(array, parse_value(at, depth)) == 0;
}

static bool add_member(const char **at, int depth, json_t *object) {
    skip_space(at);
    json_t *name = **at == '"' ? parse_string(at) : NULL;
    const char *key = json_string_value(name);
    bool added = key && take(at, ':') && !json_object_get(object, key) &&
                 json_object_set_new_nocheck(object, key, parse_value(at, depth)) == 0;
    json_decref(name);
    return added;
}

static json_t *fill(const char **at, int depth, json_t *container, char close,
                    bool (*add)(const char **, int, json_t *)) {
    bool good = container && depth < MOST_DEPTH;
    if (good && take(at, close)) return container;
    while (good && (good = add(at, depth + 1, container)) && take(at, ',')) continue;
    if (good && take(at, close)) return container;
    json_decref(container);
    return NULL;
}

static json_t *parse_value(const char **at, int depth) {
    if (take(at, '[')) return fill(at, depth, json_array(), ']', add_item);
    if (take(at, '{')) return fill(at, depth, json_object(), '}', add_member);
    switch (**at) {
    case '"':
        return parse_string(at);
    case 't':
        return parse_word(at, "true", json_true());
    case 'f':
        return parse_word(at, "false", json_false());
    case 'n':
        return parse_word(at, "null", json_null());
    default:
        return parse_number(at);
    }
}

json_t *quick_json_parse(const char *text, size_t size) {
    const char *at = text;
    json_t *root = parse_value(&at, 0);
    if (!root) return NULL;
    skip_space(&at);
    if (at == text + size) return root;
    json_decref(root);
    return NULL;
}
