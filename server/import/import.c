#include "server/import/import.h"

#include <stdlib.h>
#include <string.h>

#include "server/import/format.h"
#include "server/import/options.h"
#include "server/import/raster/metadata.h"
#include "server/import/raster/raster.h"
#include "server/import/robot.h"
#include "server/import/vector/vector.h"
#include "server/input/document.h"

static char *read_map_text(import_job *job) {
    const import_part *map = job->given[PART_MAP];
    const char *foreign = format_foreign(map);
    if (format_of_image(map) != IMAGE_NONE)
        job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                 "this is an image, which has no scale; give its YAML file as the map, and this "
                 "file as the image");
    else if (foreign)
        job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                 "this is %s; a map is a ROS map's YAML, GeoJSON or WKT", foreign);
    else
        return job_decode(job, PART_MAP, map);
    return NULL;
}

static bool read_json(import_job *job, const char *text, document *json) {
    limits allowed = DEFAULT_LIMITS;
    if (job->request->max_vertices > allowed.max_vertices)
        allowed.max_vertices = job->request->max_vertices;
    problem why;
    if (document_parse(text, strlen(text), &allowed, json, &why)) return true;
    import_status status = why.code == PROBLEM_INVALID_JSON     ? IMPORT_BAD_MAP
                           : why.code == PROBLEM_LIMIT_EXCEEDED ? IMPORT_TOO_LARGE
                                                                : IMPORT_NO_MEMORY;
    return job_fail(job, status, PART_MAP, "%s%s",
                    status == IMPORT_BAD_MAP ? "this is not valid JSON: " : "", why.detail);
}

static bool is_environment(const json_t *json) {
    return json_object_get(json, "boundary") && !json_object_get(json, "type");
}

/* The file's own members take the place of the empty ones. Its reader checks them later. */
static bool adopt_environment(import_job *job, json_t *json) {
    json_t *environment = job->result->environment;
    if (!job_allocated(job, !json_object_update(environment, json))) return false;
    if (!json_is_array(json_object_get(environment, "obstacles")) ||
        !json_is_object(json_object_get(environment, "robots")))
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "an environment's \"obstacles\" is an array, and its \"robots\" an object");
    return true;
}

static bool convert(import_job *job, const char *text, map_format format, json_t *json) {
    bool has_mask = job->given[PART_KEEPOUT] || job->given[PART_KEEPOUT_IMAGE];
    if (format == FORMAT_ENVIRONMENT && !adopt_environment(job, json)) return false;
    if (!robot_import(job) ||
        !import_options_warn_unused(job, format | (has_mask ? FORMAT_MASK : 0)))
        return false;
    if (format == FORMAT_GEOJSON && !vector_import_geojson(job, json)) return false;
    if (format == FORMAT_WKT && !vector_import_wkt(job, text)) return false;
    ros_metadata map;
    if (format == FORMAT_ROS && !raster_import_map(job, text, &map)) return false;
    return !has_mask || raster_import_mask(job, format == FORMAT_ROS ? &map : NULL);
}

static void run(import_job *job) {
    char *text = read_map_text(job);
    if (!text) return;
    map_format format = format_of_text(text);
    document json = {0};
    if (format != FORMAT_GEOJSON || read_json(job, text, &json))
        convert(job, text, is_environment(json.root) ? FORMAT_ENVIRONMENT : format, json.root);
    document_free(&json);
    free(text);
}

import_status import_map(const import_request *request, import_result *result) {
    *result = (import_result){
        .environment = json_pack("{s[] s[] s{}}", "boundary", "obstacles", "robots"),
        .warnings = json_array(),
    };
    import_job job = {.request = request, .result = result};
    if (job_allocated(&job, result->environment && result->warnings) && import_options_read(&job))
        run(&job);
    import_options_free(&job);
    if (job.status != IMPORT_OK) {
        json_decref(result->environment);
        json_decref(result->warnings);
        result->environment = result->warnings = NULL;
    }
    return job.status;
}

char *import_image_name(const import_part *file) {
    import_result unused = {0};
    import_job job = {.result = &unused};
    char *text = job_decode(&job, PART_MAP, file), *name = NULL;
    if (text && format_of_text(text) == FORMAT_ROS) name = metadata_image_name(&job, text);
    free(text);
    return name;
}
