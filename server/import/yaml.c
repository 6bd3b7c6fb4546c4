#include "server/import/yaml.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "server/base/limits.h"

/* libyaml's time grows with the square of the depth. */
#define MAX_DEPTH 32
#define MAX_BYTES MEGABYTE
/* An alias is a copy, so aliases of aliases could fill the memory. */
#define MAX_COPIED_BYTES (16 * MEGABYTE)
/* About what jansson takes for a value, without its text. */
#define NODE_BYTES 100

typedef struct {
    import_job *job;
    part_id part;
    yaml_parser_t parser;
    yaml_event_t event;
    json_t *anchors; /* the nodes that have one, by its name */
    size_t copied_bytes;
} reader;

static bool advance(reader *in) {
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event)) return true;
    if (!job_allocated(in->job, in->parser.error != YAML_MEMORY_ERROR)) return false;
    if (in->parser.error == YAML_READER_ERROR)
        return job_fail(in->job, IMPORT_BAD_MAP, in->part, "byte %zu: this is not YAML: %s",
                        in->parser.problem_offset + 1, in->parser.problem);
    yaml_mark_t mark = in->parser.problem_mark;
    bool is_at_tab = in->parser.error == YAML_SCANNER_ERROR && *in->parser.buffer.pointer == '\t';
    return job_fail(in->job, IMPORT_BAD_MAP, in->part, "line %zu, column %zu: this is not YAML: %s",
                    mark.line + 1, mark.column + 1,
                    is_at_tab ? "it is indented with a tab; use spaces" : in->parser.problem);
}

static json_t *read_node(reader *in, int depth);

static bool within_depth(reader *in, int depth) {
    return depth <= MAX_DEPTH || job_fail(in->job, IMPORT_BAD_MAP, in->part,
                                          "the YAML is nested over %d deep", MAX_DEPTH);
}

/* Counts the bytes of a copy that is to lie at this depth. */
static bool may_copy(reader *in, json_t *node, int depth) {
    in->copied_bytes += NODE_BYTES + json_string_length(node);
    if (in->copied_bytes > MAX_COPIED_BYTES)
        return job_fail(in->job, IMPORT_TOO_LARGE, in->part, "the YAML's aliases repeat too much");
    bool allowed = json_is_string(node) || within_depth(in, depth);
    const char *key;
    json_t *member;
    json_object_foreach(node, key, member) {
        in->copied_bytes += strlen(key);
        allowed = allowed && may_copy(in, member, depth + 1);
    }
    for (size_t i = 0; allowed && i < json_array_size(node); i++)
        allowed = may_copy(in, json_array_get(node, i), depth + 1);
    return allowed;
}

static void read_item(reader *in, json_t *array, int depth) {
    json_t *item = read_node(in, depth);
    if (item) job_allocated(in->job, !json_array_append_new(array, item));
}

/* A repeated key is refused only at the top level, where a map's keys are. ROS accepts repeats in
 * a parameters file, and takes the last. */
static void read_pair(reader *in, json_t *object, int depth) {
    size_t line = in->event.start_mark.line + 1;
    if (in->event.type == YAML_SCALAR_EVENT)
        for (yaml_char_t *at = in->event.data.scalar.value; *at; at++) *at = tolower(*at);
    json_t *key = read_node(in, depth), *value = key && advance(in) ? read_node(in, depth) : NULL;
    const char *name = json_string_value(key);
    json_t *earlier = name ? json_object_get(object, name) : NULL;
    if (json_is_object(earlier) && json_is_object(value))
        job_allocated(in->job, !json_object_update_recursive(earlier, value));
    else if (value && earlier && depth == 1)
        job_fail(in->job, IMPORT_BAD_MAP, in->part, "line %zu: \"%.40s\" is given twice", line,
                 name);
    else if (value && name)
        job_set(in->job, object, name, json_incref(value));
    json_decref(key);
    json_decref(value);
}

static json_t *read_collection(reader *in, int depth) {
    json_t *node = in->event.type == YAML_SEQUENCE_START_EVENT ? json_array() : json_object();
    if (job_allocated(in->job, node)) within_depth(in, depth);
    while (in->job->status == IMPORT_OK && advance(in)) {
        if (in->event.type == YAML_SEQUENCE_END_EVENT || in->event.type == YAML_MAPPING_END_EVENT)
            return node;
        (json_is_array(node) ? read_item : read_pair)(in, node, depth + 1);
    }
    json_decref(node);
    return NULL;
}

static json_t *read_alias(reader *in, int depth) {
    json_t *node = json_object_get(in->anchors, (char *)in->event.data.alias.anchor);
    if (!node) return json_null();
    json_t *copy = may_copy(in, node, depth) ? json_deep_copy(node) : NULL;
    return job_allocated(in->job, copy) ? copy : NULL;
}

/* The node that starts at the current event; its last event is current afterwards. */
static json_t *read_node(reader *in, int depth) {
    const yaml_event_t *event = &in->event;
    if (event->type == YAML_ALIAS_EVENT) return read_alias(in, depth);
    bool is_scalar = event->type == YAML_SCALAR_EVENT;
    const yaml_char_t *name = is_scalar ? event->data.scalar.anchor
                              : event->type == YAML_SEQUENCE_START_EVENT
                                  ? event->data.sequence_start.anchor
                                  : event->data.mapping_start.anchor;
    char *anchor = name ? strdup((const char *)name) : NULL;
    json_t *node =
        is_scalar ? json_string((char *)event->data.scalar.value) : read_collection(in, depth);
    if (job_allocated(in->job, node && (anchor || !name)) && anchor)
        job_set(in->job, in->anchors, anchor, json_incref(node));
    free(anchor);
    return node;
}

static const char *expected_content(part_id part) {
    if (part == PART_ROBOT_FILE) return "a Nav2 parameters file or a VDA 5050 factsheet";
    return part == PART_MAP ? MAP_FORMATS : "a ROS map's YAML or image";
}

static bool find_mapping(reader *in) {
    do {
        if (!advance(in)) return false;
    } while (in->event.type == YAML_STREAM_START_EVENT ||
             in->event.type == YAML_DOCUMENT_START_EVENT);
    if (in->event.type == YAML_SCALAR_EVENT &&
        strstr((char *)in->event.data.scalar.value, ":\u00A0"))
        return job_fail(in->job, IMPORT_BAD_MAP, in->part,
                        "a no-break space follows a colon, where YAML needs a plain space");
    return in->event.type == YAML_MAPPING_START_EVENT ||
           job_fail(in->job, IMPORT_BAD_MAP, in->part,
                    "this is not %s (with curl, a file is sent as -F %s=@FILE)",
                    expected_content(in->part), part_table[in->part].name);
}

json_t *yaml_read(import_job *job, part_id part, const char *text) {
    size_t size = strlen(text);
    if (size > MAX_BYTES) {
        job_fail(job, IMPORT_BAD_MAP, part, "this is not %s; YAML is read up to 1 MB",
                 expected_content(part));
        return NULL;
    }
    reader in = {.job = job, .part = part};
    if (!job_allocated(job, yaml_parser_initialize(&in.parser))) return NULL;
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, size);
    in.anchors = json_object();
    json_t *root = job_allocated(job, in.anchors) && find_mapping(&in) ? read_node(&in, 0) : NULL;
    json_decref(in.anchors);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return root;
}

const char *yaml_scalar(const json_t *value) {
    return json_is_string(value) ? json_string_value(value) : "";
}
