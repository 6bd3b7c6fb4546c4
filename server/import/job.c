#include "server/import/job.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "server/base/utf8.h"
#include "server/text/text.h"

/* Messages quote the input, which may hold control characters, or be cut inside a character. */
static void make_printable(char *message) {
    for (char *at = message; *at;) {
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
    char message[sizeof job->result->error.detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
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

bool job_add_obstacle(import_job *job, json_t *rings, const char *name) {
    json_t *obstacles = json_object_get(job->result->environment, "obstacles");
    json_t *outer = json_array_get(rings, 0);
    bool has_holes = json_array_size(rings) > 1;
    if (!name && !has_holes) return job_allocated(job, !json_array_append(obstacles, outer));
    json_t *obstacle = json_pack("{ss*sO}", "name", name, "polygon", outer);
    if (!job_allocated(job, !json_array_append_new(obstacles, obstacle))) return false;
    if (!has_holes) return true;
    json_t *holes = json_copy(rings);
    json_array_remove(holes, 0);
    return job_allocated(job, !json_object_set_new(obstacle, "holes", holes));
}

json_t *job_boundary(const import_job *job) {
    return json_object_get(job->result->environment, "boundary");
}
