#include "server/import/vector/filter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/text/scan.h"

/* The values or keys that an error offers. */
#define MAX_LISTED 12

typedef struct {
    feature_list *list;
    part_id part;
    const char *key; /* the last one tested */
    size_t *held;    /* for each feature, how many of the line's conditions hold so far */
} filter;

/* Cuts the text at *rest at the first separator, and returns the piece without its padding. */
static char *next_piece(char **rest, const char *separators) {
    char *piece = strsep(rest, separators);
    return piece ? trim_space(piece) : NULL;
}

static bool value_matches(const json_t *value, const char *wanted) {
    double number;
    bool truth;
    if (json_is_string(value)) return strcmp(json_string_value(value), wanted) == 0;
    if (json_is_number(value))
        return parse_number(wanted, &number) && number == json_number_value(value);
    if (json_is_boolean(value))
        return parse_boolean(wanted, &truth) && truth == json_is_true(value);
    return json_is_null(value) && strcmp(wanted, "null") == 0;
}

static void add_choice(json_t *seen, const char *choice) {
    if (json_object_size(seen) <= MAX_LISTED) json_object_set_new(seen, choice, json_null());
}

/* For a filter that matched nothing: the values that key has, or else the keys that there are. */
static void list_choices(const feature_list *list, const char *key, char *text, size_t size) {
    json_t *values = json_object(), *keys = json_object(), *value;
    const char *name;
    for (size_t i = 0; i < list->count; i++) {
        json_object_foreach(list->features[i].properties, name, value) add_choice(keys, name);
        value = feature_property(&list->features[i], key);
        char number[32];
        snprintf(number, sizeof number, "%.15g", json_number_value(value));
        if (json_is_string(value)) add_choice(values, json_string_value(value));
        if (json_is_number(value)) add_choice(values, number);
        if (json_is_boolean(value)) add_choice(values, json_is_true(value) ? "true" : "false");
    }
    json_t *choices = json_object_size(values) ? values : keys;
    size_t count = 0, used = snprintf(text, size, "%s",
                                      choices == values        ? "its values are"
                                      : json_object_size(keys) ? "the properties are"
                                                               : "the features have no properties");
    json_object_foreach(choices, name, value) {
        if (used < size)
            used += snprintf(text + used, size - used, "%s %.24s", count ? "," : "",
                             count == MAX_LISTED ? "..." : name);
        count++;
    }
    json_decref(values);
    json_decref(keys);
}

/* A value that no feature has is probably a slip, which could drop a wall. */
static bool test_value(filter *in, const char *wanted, size_t earlier_conditions) {
    feature_list *list = in->list;
    bool occurs = false;
    for (size_t i = 0; i < list->count; i++) {
        if (!value_matches(feature_property(&list->features[i], in->key), wanted)) continue;
        occurs = true;
        if (in->held[i] == earlier_conditions) in->held[i]++;
    }
    return job_continues(list->job) &&
           (occurs || job_warn(list->job, "%s: no feature has %.40s=%.40s",
                               part_table[in->part].name, in->key, wanted));
}

/* Cuts off the first condition. An ampersand with no KEY= after it belongs to a value: "R&D". */
static char *next_condition(char **rest) {
    char *condition = *rest;
    *rest = NULL;
    for (char *at = strchr(condition, '='); at && !*rest && (at = strchr(at + 1, '&'));) {
        if (at[1 + strcspn(at + 1, "=&,")] != '=') continue;
        *at = '\0';
        *rest = at + 1;
    }
    return condition;
}

static bool match_conditions(filter *in, char *line, bool *matched) {
    memset(in->held, 0, in->list->count * sizeof *in->held);
    size_t count = 0;
    for (; line; count++) {
        char *condition = next_condition(&line);
        in->key = next_piece(&condition, "=");
        for (const char *wanted; (wanted = next_piece(&condition, ","));)
            if (!test_value(in, wanted, count)) return false;
    }
    for (size_t i = 0; i < in->list->count; i++) matched[i] |= in->held[i] == count;
    return true;
}

static int compare_number(const void *number, const void *item) {
    double a = *(const double *)number, b = (double)((const feature *)item)->number;
    return (a > b) - (a < b);
}

static bool match_numbers(const filter *in, char *line, bool *matched) {
    const feature_list *list = in->list;
    for (const char *word; (word = next_piece(&line, ","));) {
        double number;
        if (!parse_number(word, &number))
            return job_fail(
                list->job, IMPORT_BAD_REQUEST, in->part,
                "\"%.40s\" is not KEY=VALUE, such as type=wall, or a feature's number%s", word,
                in->part == PART_BOUNDARY ? ", or [[x, y], ...]" : "");
        const feature *item =
            bsearch(&number, list->features, list->count, sizeof *item, compare_number);
        if (!item)
            return job_fail(
                list->job, IMPORT_BAD_REQUEST, in->part,
                "there is no feature %g with a geometry; they are numbered from 1 to %zu", number,
                list->number);
        matched[item - list->features] = true;
    }
    return true;
}

static bool match_lines(filter *in, char *lines, bool *matched) {
    for (char *line; (line = next_piece(&lines, "\n"));)
        if (!(strchr(line, '=') ? match_conditions(in, line, matched)
                                : match_numbers(in, line, matched)))
            return false;
    if (in->part == PART_EXCLUDE || memchr(matched, true, in->list->count)) return true;
    char choices[400];
    list_choices(in->list, in->key, choices, sizeof choices);
    return job_fail(in->list->job, IMPORT_BAD_REQUEST, in->part,
                    "no feature has such a \"%.40s\"; %s", in->key, choices);
}

bool filter_match(feature_list *list, part_id part, const char *lines, bool *matched) {
    filter in = {list, part, "", malloc(list->count * sizeof *in.held)};
    char *copy = strdup(lines);
    bool applied = job_allocated(list->job, copy && in.held) && match_lines(&in, copy, matched);
    free(copy);
    free(in.held);
    return applied;
}
