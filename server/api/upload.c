#include "server/api/upload.h"

#include <stdio.h>

#include "server/base/writer.h"
#include "server/http/multipart.h"
#include "server/import/import.h"
#include "server/import/print.h"

enum { MOST_WARNINGS = 100 };

static bool refuse_import(api_call *call, import_status status, const import_error *error) {
    if (status == IMPORT_CANCELLED || status == IMPORT_NO_MEMORY) {
        call_fail(call, status == IMPORT_CANCELLED ? RVG_CANCELLED : RVG_NO_MEMORY);
        return false;
    }
    char pointer[64] = "";
    if (error->part) snprintf(pointer, sizeof pointer, "/%s", error->part);
    problem_code code = status == IMPORT_TOO_LARGE ? PROBLEM_LIMIT_EXCEEDED
                        : status == IMPORT_BAD_MAP ? PROBLEM_INVALID_ENVIRONMENT
                                                   : PROBLEM_INVALID_REQUEST;
    return refuse_at(&call->why, code, pointer, "%s", error->detail);
}

static bool import_form(api_call *call, const char *content_type, buffer *warnings) {
    const buffer *body = &call->http->body;
    form sent;
    if (!multipart_split(content_type, body->data, body->size, &sent, &call->why)) return false;
    import_part parts[MOST_FORM_PARTS];
    for (size_t i = 0; i < sent.count; i++)
        parts[i] = (import_part){sent.parts[i].name, sent.parts[i].data, sent.parts[i].size};

    import_request job = {parts, sent.count, call->api->allowed->max_vertices, call_cancel(call)};
    import_result result;
    import_status status = import_map(&job, &result);
    if (status != IMPORT_OK) return refuse_import(call, status, &result.error);
    for (size_t i = 0; i < json_array_size(result.warnings); i++)
        write_text(warnings, NULL, json_string_value(json_array_get(result.warnings, i)));
    buffer text = {0};
    import_print(&text, result.environment);
    json_decref(result.warnings);
    json_decref(result.environment);

    if (text.failed)
        call_fail(call, RVG_NO_MEMORY);
    else
        call->env = environment_parse(text.data, text.size, call->api->allowed, &call->why);
    buffer_free(&text);
    return call->env != NULL;
}

static void warn_of_places(const api_call *call, buffer *warnings) {
    const environment *env = call->env;
    size_t count = 0;
    for (size_t i = 0; i < env->floor.place_count * env->robot_count && !call_is_cancelled(call);
         i++) {
        const place *spot = &env->floor.places[i / env->robot_count];
        const environment_robot *robot = &env->robots[i % env->robot_count];
        rvg_scene scene = {env->map, NULL, robot->model};
        rvg_pose found;
        rvg_status status =
            rvg_find_free_pose(&scene, spot->pose, !spot->has_theta, 0, (rvg_cancel){0}, &found);
        if (status != RVG_IN_COLLISION && status != RVG_OUTSIDE_BOUNDARY) continue;
        if (++count > MOST_WARNINGS) {
            write_text(warnings, NULL, "there are more places where a robot does not fit");
            return;
        }
        char text[400];
        snprintf(text, sizeof text, "robot \"%s\" does not fit at place \"%.200s\": %s",
                 robot->name, spot->name, rvg_status_text(status));
        write_text(warnings, NULL, text);
    }
}

bool upload_read(api_call *call, buffer *warnings) {
    const char *content_type = http_header(call->http, "Content-Type");
    if (multipart_is_form(content_type)) {
        if (!import_form(call, content_type, warnings)) return false;
    } else {
        const buffer *body = &call->http->body;
        call->env = environment_parse(body->data, body->size, call->api->allowed, &call->why);
        if (!call->env) return false;
        if (call->env->robot_count == 0)
            write_text(warnings, NULL, "there is no robot, so nothing can be planned yet");
    }
    warn_of_places(call, warnings);
    return true;
}
