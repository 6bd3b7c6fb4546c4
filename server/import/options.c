#include "server/import/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/text/scan.h"

/* Each value in a filter is tried on every feature, so this bounds the time. */
#define MAX_FILTER_BYTES 16384

static bool keep_value(import_job *job, part_id id, const char *value) {
    bool present = *value;
    if (part_table[id].kind == KIND_SWITCH) {
        present = true;
        if (*value && !parse_boolean(value, &present))
            return job_fail(job, IMPORT_BAD_REQUEST, id, "\"%.40s\" is not true or false", value);
    }
    if (!present) return true;
    char *earlier = job->values[id], *joined;
    int size = asprintf(&joined, "%s%s%s", earlier ? earlier : "", earlier ? "\n" : "", value);
    if (!job_allocated(job, size >= 0)) return false;
    free(earlier);
    job->values[id] = joined;
    if (part_table[id].kind == KIND_FILTER && size > MAX_FILTER_BYTES)
        return job_fail(job, IMPORT_TOO_LARGE, id, "it is longer than %d bytes", MAX_FILTER_BYTES);
    return true;
}

static bool refuse_unknown(import_job *job, const char *name) {
    char known[400];
    int used = 0;
    for (part_id id = 0; id < PART_COUNT; id++)
        used += snprintf(known + used, sizeof known - used, "%s%s", id ? ", " : "",
                         part_table[id].name);
    return job_fail(job, IMPORT_BAD_REQUEST, PART_NONE, "unknown part \"%.64s\"; the parts are %s",
                    name, known);
}

static bool read_part(import_job *job, const import_part *part) {
    part_id id = part_find(part->name);
    if (id == PART_NONE) return refuse_unknown(job, part->name);
    if (!job->given[id])
        job->given[id] = part;
    else if (part_table[id].kind != KIND_FILTER)
        return job_fail(job, IMPORT_BAD_REQUEST, id, "it is given twice");
    if (part_table[id].kind == KIND_FILE)
        return part->size || job_fail(job, IMPORT_BAD_MAP, id, "the file is empty");
    char *text = job_decode(job, id, part);
    bool kept = text && keep_value(job, id, trim_space(text));
    free(text);
    return kept;
}

bool import_options_read(import_job *job) {
    for (size_t i = 0; i < job->request->part_count; i++)
        if (!read_part(job, &job->request->parts[i])) return false;
    return job->given[PART_MAP] ||
           job_fail(job, IMPORT_BAD_REQUEST, PART_MAP, "this part is missing; it is " MAP_FORMATS);
}

void import_options_free(import_job *job) {
    for (part_id id = 0; id < PART_COUNT; id++) free(job->values[id]);
}

static const char *formats_name(unsigned formats) {
    if (formats == FORMAT_MASK) return "a speed mask";
    if (!(formats & FORMAT_VECTOR)) return "ROS maps";
    return formats & FORMAT_ROS ? "ROS maps and drawings" : "drawings, such as GeoJSON and DXF";
}

bool import_options_warn_unused(import_job *job, unsigned formats) {
    for (part_id id = 0; id < PART_COUNT; id++) {
        const part_description *part = &part_table[id];
        bool present = part->kind == KIND_FILE ? job->given[id] != NULL : job->values[id] != NULL;
        if (present && !(part->formats & formats) &&
            !job_warn(job, "%s: ignored, since it is only for %s", part->name,
                      formats_name(part->formats)))
            return false;
    }
    return true;
}

bool option_length(import_job *job, part_id id, bool may_be_zero, double *length) {
    const char *text = job->values[id];
    if (!text) return true;
    if (parse_number(text, length) && *length <= RVG_MAX_COORDINATE &&
        (*length > 0 || (may_be_zero && *length == 0)))
        return true;
    return job_fail(job, IMPORT_BAD_REQUEST, id,
                    "\"%.40s\" is not a length %s; write a number such as 0.25, with no unit", text,
                    may_be_zero ? "of 0 or more" : "above 0");
}

bool option_positive(import_job *job, part_id id, double *number) {
    const char *text = job->values[id];
    return !text || (parse_number(text, number) && *number > 0 && *number <= RVG_MAX_COORDINATE) ||
           job_fail(job, IMPORT_BAD_REQUEST, id,
                    "\"%.40s\" is not a number above 0, written with no unit", text);
}

static bool scan_point(const char **at, rvg_point *point) {
    return scan_character(at, '[') && scan_number(at, &point->x) && scan_character(at, ',') &&
           scan_number(at, &point->y) && scan_character(at, ']');
}

bool option_ring(import_job *job, part_id id, const char *text, rvg_ring *ring) {
    rvg_point *points = malloc((strlen(text) / strlen("[0,0]") + 1) * sizeof *points);
    if (!job_allocated(job, points)) return false;
    const char *at = text;
    size_t count = 0;
    bool quoted = scan_character(&at, '"') || scan_character(&at, '\'');
    bool valid = scan_character(&at, '[');
    while (valid && !scan_character(&at, ']'))
        valid = scan_point(&at, &points[count++]) && (scan_character(&at, ',') || *at == ']');
    valid = valid && (!quoted || scan_character(&at, text[0])) && !*at;
    if (valid && count >= 3) {
        *ring = (rvg_ring){points, count};
        return true;
    }
    free(points);
    if (valid)
        job_fail(job, IMPORT_BAD_MAP, id, "it has %zu points; a polygon needs three", count);
    else
        job_fail(
            job, IMPORT_BAD_MAP, id,
            "expected points such as [[0.3, 0.2], [-0.3, 0.2], [0, -0.2]], but found %s%.20s%s",
            *at ? "\"" : "the end", at, *at ? "\"" : "");
    return false;
}
