#include "server/import/json.h"

#include <string.h>

bool job_parse_json(import_job *job, part_id id, const char *text, document *json) {
    limits allowed = DEFAULT_LIMITS;
    if (job->request->max_vertices > allowed.max_vertices)
        allowed.max_vertices = job->request->max_vertices;
    problem why;
    if (document_parse(text, strlen(text), &allowed, json, &why)) return true;
    import_status status = why.code == PROBLEM_INVALID_JSON     ? IMPORT_BAD_MAP
                           : why.code == PROBLEM_LIMIT_EXCEEDED ? IMPORT_TOO_LARGE
                                                                : IMPORT_NO_MEMORY;
    return job_fail(job, status, id, "%s%s",
                    status == IMPORT_BAD_MAP ? "this is not valid JSON: " : "", why.detail);
}
