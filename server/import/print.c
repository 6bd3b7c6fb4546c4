#include "server/import/print.h"

#include <string.h>

#include "server/base/writer.h"

void import_write_value(buffer *out, const char *key, json_t *value) {
    const char *name;
    size_t index;
    json_t *item;
    if (json_is_object(value)) {
        write_object(out, key);
        json_object_foreach(value, name, item) import_write_value(out, name, item);
        write_object_end(out);
    } else if (json_is_array(value)) {
        write_array(out, key);
        json_array_foreach(value, index, item) import_write_value(out, NULL, item);
        write_array_end(out);
    } else if (json_is_string(value)) {
        write_text(out, key, json_string_value(value));
    } else if (json_is_number(value)) {
        write_number(out, key, json_number_value(value));
    } else if (json_is_boolean(value)) {
        write_bool(out, key, json_is_true(value));
    } else {
        write_verbatim(out, key, "null");
    }
}

static void add_line(buffer *out, const char *before, const char *key, json_t *value) {
    buffer line = {0};
    import_write_value(&line, key, value);
    buffer_text(out, before);
    buffer_add(out, line.data, line.size);
    out->failed |= line.failed;
    buffer_free(&line);
}

void import_print(buffer *out, json_t *environment) {
    const char *key, *before = "{\n ";
    json_t *value, *item;
    size_t index;
    json_object_foreach(environment, key, value) {
        bool is_list = strcmp(key, "obstacles") == 0 || strcmp(key, "zones") == 0;
        if (is_list && json_array_size(value)) {
            buffer_format(out, "%s\"%s\":[", before, key);
            json_array_foreach(value, index, item)
                add_line(out, index ? ",\n  " : "\n  ", NULL, item);
            buffer_text(out, "\n ]");
        } else {
            add_line(out, before, key, value);
        }
        before = ",\n ";
    }
    buffer_text(out, "\n}\n");
}
