#include "server/import/raster/yaml.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

/* libyaml's time grows with the square of the depth. */
#define MOST_DEPTH 32
#define MOST_BYTES (1 << 20)

typedef struct {
    import_job *job;
    part_id part;
    yaml_parser_t parser;
    yaml_event_t event;
} reader;

static bool advance(reader *in) {
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event)) return true;
    if (!job_allocated(in->job, in->parser.error != YAML_MEMORY_ERROR)) return false;
    if (in->parser.error == YAML_READER_ERROR)
        return job_fail(in->job, IMPORT_BAD_MAP, in->part, "byte %zu: this is not YAML: %s",
                        in->parser.problem_offset + 1, in->parser.problem);
    yaml_mark_t mark = in->parser.problem_mark;
    return job_fail(in->job, IMPORT_BAD_MAP, in->part, "line %zu, column %zu: this is not YAML: %s",
                    mark.line + 1, mark.column + 1, in->parser.problem);
}

/* The node that starts at the current event; its last event is current afterwards. */
static json_t *read_node(reader *in, int depth) {
    yaml_event_type_t type = in->event.type;
    json_t *node = type == YAML_SCALAR_EVENT ? json_string((char *)in->event.data.scalar.value)
                   : type == YAML_SEQUENCE_START_EVENT && depth == 1 ? json_array()
                                                                     : json_null();
    if (!job_allocated(in->job, node)) return NULL;
    if (type != YAML_SEQUENCE_START_EVENT && type != YAML_MAPPING_START_EVENT) return node;
    if (depth > MOST_DEPTH)
        job_fail(in->job, IMPORT_BAD_MAP, in->part, "the YAML is nested over %d deep", MOST_DEPTH);
    while (in->job->status == IMPORT_OK && advance(in)) {
        if (in->event.type == YAML_SEQUENCE_END_EVENT || in->event.type == YAML_MAPPING_END_EVENT)
            return node;
        json_t *item = read_node(in, depth + 1);
        if (item && json_is_array(node)) job_allocated(in->job, !json_array_append(node, item));
        json_decref(item);
    }
    json_decref(node);
    return NULL;
}

static bool read_pair(reader *in, json_t *keys) {
    size_t line = in->event.start_mark.line + 1;
    if (in->event.type == YAML_SCALAR_EVENT)
        for (yaml_char_t *at = in->event.data.scalar.value; *at; at++) *at = tolower(*at);
    json_t *key = read_node(in, 1), *value = key && advance(in) ? read_node(in, 1) : NULL;
    const char *name = json_string_value(key);
    if (value && name && json_object_get(keys, name))
        job_fail(in->job, IMPORT_BAD_MAP, in->part, "line %zu: \"%.40s\" is given twice", line,
                 name);
    else if (value && name)
        job_allocated(in->job, !json_object_set(keys, name, value));
    json_decref(key);
    json_decref(value);
    return in->job->status == IMPORT_OK;
}

static bool read_document(reader *in, json_t *keys) {
    do {
        if (!advance(in)) return false;
    } while (in->event.type == YAML_STREAM_START_EVENT ||
             in->event.type == YAML_DOCUMENT_START_EVENT);
    if (in->event.type == YAML_SCALAR_EVENT &&
        strstr((char *)in->event.data.scalar.value, ":\u00A0"))
        return job_fail(in->job, IMPORT_BAD_MAP, in->part,
                        "a no-break space follows a colon, where YAML needs a plain space");
    if (in->event.type != YAML_MAPPING_START_EVENT)
        return job_fail(in->job, IMPORT_BAD_MAP, in->part,
                        "this is not a ROS map's YAML%s (with curl, a file is sent as -F %s=@FILE)",
                        in->part == PART_MAP ? ", GeoJSON or WKT" : " or image",
                        part_table[in->part].name);
    while (advance(in)) {
        if (in->event.type == YAML_MAPPING_END_EVENT) return true;
        if (!read_pair(in, keys)) break;
    }
    return false;
}

json_t *yaml_read_keys(import_job *job, part_id part, const char *text) {
    size_t size = strlen(text);
    if (size > MOST_BYTES) {
        job_fail(job, IMPORT_BAD_MAP, part,
                 "this is not GeoJSON or WKT, and at over 1 MB it is not a ROS map's YAML");
        return NULL;
    }
    reader in = {.job = job, .part = part};
    if (!job_allocated(job, yaml_parser_initialize(&in.parser))) return NULL;
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, size);
    json_t *keys = json_object();
    if (job_allocated(job, keys) && !read_document(&in, keys)) {
        json_decref(keys);
        keys = NULL;
    }
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return keys;
}
