#include "server/import/job.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/utf8.h"
#include "server/text/text.h"

/* A file with thousands of faults would otherwise make an answer that nobody reads. */
#define MAX_WARNINGS 200

void make_printable(char *text) {
    for (char *at = text; *at;) {
        size_t size = utf8_character_size(at);
        if ((unsigned char)*at < ' ' || *at == 0x7F) *at = ' ';
        if (!size) *at = '?';
        at += size ? size : 1;
    }
}

bool job_fail(import_job *job, import_status status, part_id part, const char *format, ...) {
    if (job->status != IMPORT_OK) return false;
    job->status = status;
    import_error *error = &job->result->error;
    error->part = part == PART_NONE ? NULL : part_table[part].name;
    int used = error->part ? snprintf(error->detail, sizeof error->detail, "%s: ", error->part) : 0;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail + used, sizeof error->detail - used, format, arguments);
    va_end(arguments);
    make_printable(error->detail);
    return false;
}

bool job_warn(import_job *job, const char *format, ...) {
    size_t count = json_array_size(job->result->warnings);
    if (count > MAX_WARNINGS) return true;
    char message[sizeof job->result->error.detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (count == MAX_WARNINGS) snprintf(message, sizeof message, "there are more warnings");
    make_printable(message);
    return job_allocated(job, !json_array_append_new(job->result->warnings, json_string(message)));
}

bool job_continues(import_job *job) {
    rvg_cancel cancel = job->request->cancel;
    if (!cancel.requested || !cancel.requested(cancel.context)) return true;
    return job_fail(job, IMPORT_CANCELLED, PART_NONE, "the import was cancelled");
}

char *job_decode(import_job *job, part_id id, const import_part *part) {
    text_buffer text;
    text_fault fault;
    text_status status = text_decode(part->data, part->size, &text, &fault);
    if (status == TEXT_BAD_ENCODING)
        job_fail(job, part_table[id].kind == KIND_FILE ? IMPORT_BAD_MAP : IMPORT_BAD_REQUEST, id,
                 "line %d, column %d: the text %s", fault.line, fault.column, fault.reason);
    job_allocated(job, status != TEXT_NO_MEMORY);
    return text.data;
}

static bool is_text(const import_part *part) {
    text_buffer text;
    text_fault fault;
    text_status status = text_decode(part->data, part->size, &text, &fault);
    free(text.data);
    return status != TEXT_BAD_ENCODING;
}

static void make_comments_ascii(unsigned char *bytes, size_t size) {
    bool in_comment = false;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '#' && (i == 0 || bytes[i - 1] <= ' ')) in_comment = true;
        if (bytes[i] == '\n' || bytes[i] == '\r') in_comment = false;
        if (in_comment && bytes[i] >= 0x80) bytes[i] = '?';
    }
}

char *job_decode_yaml(import_job *job, part_id id, const import_part *part) {
    if (is_text(part)) return job_decode(job, id, part);
    unsigned char *copy = malloc(part->size);
    if (!job_allocated(job, copy)) return NULL;
    make_comments_ascii(memcpy(copy, part->data, part->size), part->size);
    char *text = job_decode(job, id, &(import_part){part->name, copy, part->size});
    free(copy);
    return text;
}

bool job_set(import_job *job, json_t *object, const char *key, json_t *value) {
    return job_allocated(job, !json_object_set_new(object, key, value));
}

bool job_add_point(import_job *job, json_t *ring, rvg_point point) {
    size_t limit = job->request->max_vertices;
    if (++job->vertex_count > limit && limit)
        return job_fail(job, IMPORT_TOO_LARGE, PART_MAP,
                        "it makes more than %zu vertices, the limit of --max-vertices", limit);
    if (!(fabs(point.x) <= RVG_MAX_COORDINATE && fabs(point.y) <= RVG_MAX_COORDINATE))
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP, "the point (%g, %g) lies beyond %g", point.x,
                        point.y, RVG_MAX_COORDINATE);
    /* Adding zero turns -0 into 0. */
    json_t *pair = json_pack("[ff]", point.x + 0.0, point.y + 0.0);
    return job_allocated(job, !json_array_append_new(ring, pair));
}

bool job_add_points(import_job *job, json_t *ring, rvg_ring points) {
    for (size_t i = 0; i < points.count; i++)
        if (!job_add_point(job, ring, points.points[i])) return false;
    return true;
}

json_t *job_add_array(import_job *job, json_t *list) {
    json_t *array = json_array();
    return job_allocated(job, !json_array_append_new(list, array)) ? array : NULL;
}

/* Adds {"name", "polygon", "holes"} to a list, and returns it. */
static json_t *add_shape(import_job *job, json_t *list, json_t *rings, const char *name) {
    json_t *shape = json_pack("{ss*sO}", "name", name, "polygon", json_array_get(rings, 0));
    if (!job_allocated(job, !json_array_append_new(list, shape))) return NULL;
    if (json_array_size(rings) == 1) return shape;
    json_t *holes = json_copy(rings);
    json_array_remove(holes, 0);
    return job_set(job, shape, "holes", holes) ? shape : NULL;
}

bool job_add_obstacle(import_job *job, json_t *rings, const char *name) {
    json_t *obstacles = json_object_get(job->result->environment, "obstacles");
    if (name || json_array_size(rings) > 1) return add_shape(job, obstacles, rings, name);
    return job_allocated(job, !json_array_append(obstacles, json_array_get(rings, 0)));
}

bool job_add_zone(import_job *job, json_t *rings, const char *name, const char *rule,
                  json_t *value) {
    json_t *environment = job->result->environment;
    if (!json_is_array(json_object_get(environment, "zones")) &&
        !job_set(job, environment, "zones", json_array()))
        return false;
    json_t *zone = add_shape(job, json_object_get(environment, "zones"), rings, name);
    return zone && job_set(job, zone, rule, json_incref(value));
}

bool job_set_metres(import_job *job) {
    return job_set(job, job->result->environment, "unit", json_string("m"));
}

json_t *job_boundary(const import_job *job) {
    return json_object_get(job->result->environment, "boundary");
}
