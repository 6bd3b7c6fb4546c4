#include "server/input/field.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/base/buffer.h"
#include "server/input/spelling.h"

field field_member(const field *object, const char *key) {
    json_t *value = json_object_get(object->value, key);
    return (field){object->source, json_is_null(value) ? NULL : value, object, key, 0};
}

field field_item(const field *array, size_t index) {
    return (field){array->source, json_array_get(array->value, index), array, NULL, index};
}

/* Writes the field's place both as a JSON pointer and as people do: robots.amr.footprint[2] */
static void locate(const field *at, buffer *pointer, buffer *name) {
    if (!at->parent) return;
    locate(at->parent, pointer, name);
    if (!at->key) {
        buffer_format(pointer, "/%zu", at->index);
        buffer_format(name, "[%zu]", at->index);
        return;
    }
    buffer_format(name, "%s%.100s", name->size ? "." : "", at->key);
    buffer_text(pointer, "/");
    for (const char *letter = at->key; *letter; letter++) {
        if (*letter == '~' || *letter == '/')
            buffer_text(pointer, *letter == '~' ? "~0" : "~1");
        else
            buffer_add(pointer, letter, 1);
    }
}

void field_blame(const field *at, const char *limit, const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    const reader *source = at->source;
    buffer pointer = {0}, name = {0};
    locate(at, &pointer, &name);
    if (!at->parent)
        buffer_text(&name,
                    source->invalid == PROBLEM_INVALID_REQUEST ? "the request" : "the environment");
    buffer_add(&pointer, "", 1);
    buffer_add(&name, "", 1);
    if (pointer.failed || name.failed)
        (void)refuse_no_memory(source->why);
    else
        problem_set(source->why, limit ? PROBLEM_LIMIT_EXCEEDED : source->invalid, pointer.data,
                    limit, "%s %s", name.data, message);
    buffer_free(&pointer);
    buffer_free(&name);
}

void field_warn(const field *at, const char *format, ...) {
    const reader *source = at->source;
    if (source->warnings->count == MOST_INPUT_WARNINGS) return;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    buffer pointer = {0}, name = {0};
    locate(at, &pointer, &name);
    buffer_format(&name, " %s", message);
    if (!name.failed) warnings_add(source->warnings, source->memory, "%s", name.data);
    buffer_free(&pointer);
    buffer_free(&name);
}

static const char *kind_of(const json_t *value) {
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        return "an object";
    case JSON_ARRAY:
        return "an array";
    case JSON_STRING:
        return "a string";
    case JSON_TRUE:
    case JSON_FALSE:
        return "a boolean";
    case JSON_NULL:
        return "null";
    default:
        return "a number";
    }
}

bool field_expect(const field *at, bool is_right, const char *wanted) {
    if (!at->value) return field_refuse(at, "is required, as %s", wanted);
    return is_right || field_refuse(at, "must be %s, not %s", wanted, kind_of(at->value));
}

static bool is_listed(const char *key, const char *const *names) {
    for (; names && *names; names++)
        if (strcmp(key, *names) == 0) return true;
    return false;
}

/* Suggests the name that a wrong one resembles, or else lists them all. */
static spelling_hint suggest_name(const char *wrong, const char *lead, const char *const *names,
                                  const char *const *more_names) {
    const char *const *lists[] = {names, more_names};
    spelling search = {.wrong = wrong};
    spelling_hint all = {""};
    for (size_t i = 0; i < 2; i++)
        for (const char *const *name = lists[i]; name && *name; name++) {
            spelling_offer(&search, *name);
            size_t used = strlen(all.text);
            snprintf(all.text + used, sizeof all.text - used, "%s%s", used ? ", " : lead, *name);
        }
    spelling_hint nearest = spelling_suggest(&search);
    return nearest.text[0] ? nearest : all;
}

bool read_object(const field *at, const char *const *known, const char *const *also_known) {
    if (!field_expect(at, json_is_object(at->value), "an object")) return false;
    const char *key;
    json_t *value;
    json_object_foreach(at->value, key, value) {
        if (is_listed(key, known) || is_listed(key, also_known)) continue;
        field unknown = field_member(at, key);
        return field_refuse(&unknown, "is not a known field%s",
                            suggest_name(key, "; the fields are ", known, also_known).text);
    }
    return true;
}

void *field_allocate(const field *at, size_t count, size_t size) {
    void *items = arena_array(at->source->memory, count, size);
    if (!items) (void)refuse_no_memory(at->source->why);
    return items;
}

static const char *copy_text(const field *at, const char *text) {
    const char *copy = arena_text(at->source->memory, text);
    if (!copy) (void)refuse_no_memory(at->source->why);
    return copy;
}

const char *field_copy_key(const field *at) {
    return copy_text(at, at->key);
}

void *read_array(const field *at, size_t most, const char *limit, size_t item_size, size_t *count) {
    if (!field_expect(at, json_is_array(at->value), "an array")) return NULL;
    size_t size = json_array_size(at->value);
    if (size > most) {
        field_blame(at, limit, "has %zu items, but %s allows %zu", size, limit ? limit : "rvgd",
                    most);
        return NULL;
    }
    void *items = field_allocate(at, size, item_size);
    if (items) *count = size;
    return items;
}

bool read_number(const field *at, double low, double high, double *number) {
    if (!field_expect(at, json_is_number(at->value), "a number")) return false;
    /* Adding 0 turns -0 into 0, so that equal numbers hash alike. */
    *number = json_number_value(at->value) + 0.0;
    if (*number < low) return field_refuse(at, "must be at least %.15g, not %.15g", low, *number);
    if (*number > high) return field_refuse(at, "must be at most %.15g, not %.15g", high, *number);
    return true;
}

bool read_whole(const field *at, double low, double high, double *number) {
    if (!read_number(at, low, high, number)) return false;
    return *number == floor(*number) ||
           field_refuse(at, "must be a whole number, not %.15g", *number);
}

bool read_magnitude(const field *at, double most, double *number) {
    if (!read_number(at, -INFINITY, most, number)) return false;
    if (*number <= 0) return field_refuse(at, "must be more than 0, not %.15g", *number);
    return read_number(at, 1 / most, most, number);
}

bool read_bool(const field *at, bool *truth) {
    *truth = json_is_true(at->value);
    return field_expect(at, json_is_boolean(at->value), "true or false");
}

bool read_text(const field *at, const char **text) {
    if (!field_expect(at, json_is_string(at->value), "a string")) return false;
    *text = copy_text(at, json_string_value(at->value));
    return *text != NULL;
}

bool read_choice(const field *at, const char *const *choices, int *chosen) {
    if (!field_expect(at, json_is_string(at->value), "a string")) return false;
    const char *text = json_string_value(at->value);
    for (*chosen = 0; choices[*chosen]; ++*chosen)
        if (strcmp(text, choices[*chosen]) == 0) return true;
    return field_refuse(at, "cannot be \"%.40s\"%s", text,
                        suggest_name(text, "; the choices are ", choices, NULL).text);
}
