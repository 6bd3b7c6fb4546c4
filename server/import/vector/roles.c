#include "server/import/vector/roles.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/options.h"
#include "server/text/scan.h"

#define MOST_LISTED 12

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
    if (json_object_size(seen) <= MOST_LISTED) json_object_set_new(seen, choice, json_null());
}

/* For a filter that matched nothing: the values that key has, or else the keys that there are. */
static void list_choices(const feature_list *list, const char *key, char *text, size_t size) {
    json_t *values = json_object(), *keys = json_object(), *value;
    const char *name;
    for (size_t i = 0; i < list->count; i++) {
        json_object_foreach(list->features[i].properties, name, value) add_choice(keys, name);
        value = json_object_get(list->features[i].properties, key);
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
                             count == MOST_LISTED ? "..." : name);
        count++;
    }
    json_decref(values);
    json_decref(keys);
}

/* Gives role to the features that match one value. A value that matches none is probably a slip,
 * which could drop a wall. */
static bool apply_value(feature_list *list, part_id part, const char *key, const char *wanted,
                        feature_role role, size_t *total) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (!value_matches(json_object_get(list->features[i].properties, key), wanted)) continue;
        list->features[i].role = role;
        count++;
    }
    *total += count;
    return job_continues(list->job) &&
           (count || job_warn(list->job, "%s: no feature has %.40s=%.40s", part_table[part].name,
                              key, wanted));
}

static bool apply_lines(feature_list *list, part_id part, char *lines, feature_role role) {
    size_t total = 0;
    const char *key = "";
    for (char *line; (line = next_piece(&lines, "\n"));) {
        if (!strchr(line, '='))
            return job_fail(list->job, IMPORT_BAD_REQUEST, part,
                            "\"%.40s\" is not KEY=VALUE, such as type=wall%s", line,
                            part == PART_BOUNDARY ? ", a feature's number or [[x, y], ...]" : "");
        key = next_piece(&line, "=");
        for (const char *wanted; (wanted = next_piece(&line, ","));)
            if (!apply_value(list, part, key, wanted, role, &total)) return false;
    }
    if (total || part == PART_EXCLUDE) return true;
    char choices[400];
    list_choices(list, key, choices, sizeof choices);
    return job_fail(list->job, IMPORT_BAD_REQUEST, part, "no feature has such a \"%.40s\"; %s", key,
                    choices);
}

static bool apply_filter(feature_list *list, part_id part, feature_role role) {
    if (!list->job->values[part]) return true;
    char *lines = strdup(list->job->values[part]);
    bool applied = job_allocated(list->job, lines) && apply_lines(list, part, lines, role);
    free(lines);
    return applied;
}

static bool add_boundary(feature_list *list, const char *text) {
    rvg_ring ring;
    if (!option_ring(list->job, PART_BOUNDARY, text, &ring)) return false;
    list->number = 0;
    GEOSGeometry *line = features_make_line(list, ring, true);
    free((void *)ring.points);
    if (!line || !features_add(list, line, NULL)) return false;
    list->features[list->count - 1].role = ROLE_BOUNDARY;
    return true;
}

static bool choose_boundary(feature_list *list) {
    const char *text = list->job->values[PART_BOUNDARY];
    double number;
    if (!text) return true;
    if (text[strspn(text, "\"'")] == '[') return add_boundary(list, text);
    if (!parse_number(text, &number)) return apply_filter(list, PART_BOUNDARY, ROLE_BOUNDARY);
    for (size_t i = 0; i < list->count; i++) {
        if ((double)list->features[i].number != number) continue;
        list->features[i].role = ROLE_BOUNDARY;
        return true;
    }
    return job_fail(list->job, IMPORT_BAD_REQUEST, PART_BOUNDARY,
                    "there is no feature %g with a geometry; they are numbered from 1 to %zu",
                    number, list->number);
}

bool roles_assign(feature_list *list) {
    for (size_t i = 0; i < list->count && list->job->values[PART_SELECT]; i++)
        list->features[i].role = ROLE_LEFT_OUT;
    return apply_filter(list, PART_SELECT, ROLE_OBSTACLE) &&
           apply_filter(list, PART_EXCLUDE, ROLE_LEFT_OUT) && choose_boundary(list);
}
