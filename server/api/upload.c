#include "server/api/upload.h"

#include <stdio.h>

#include "server/base/writer.h"
#include "server/http/multipart.h"
#include "server/import/import.h"
#include "server/import/print.h"

/* Of places where a robot does not fit. */
enum { MAX_PLACE_WARNINGS = 100 };

/* False after setting call->why. */
static bool accept_import(api_call *call, import_status status, const import_error *error) {
    if (status == IMPORT_OK) return true;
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

/* What is unchanged is shared with the revision that the upload will replace. */
static bool parse_environment(api_call *call, const buffer *text) {
    environment *previous = *call->name ? registry_peek(call->api->envs, call->name) : NULL;
    call->env = environment_parse_next(previous, text->data, text->size, call->api->allowed,
                                       call_cancel(call), &call->why);
    environment_release(previous);
    return call->env != NULL;
}

/* Sets call->env, or else call->why. The caller frees *result either way. */
static bool import_form(api_call *call, bool wants_features, import_result *result) {
    *result = (import_result){0};
    const buffer *body = &call->http->body;
    form sent;
    if (!multipart_split(http_header(call->http, "Content-Type"), body->data, body->size, &sent,
                         &call->why))
        return false;
    import_part parts[sizeof sent.parts / sizeof *sent.parts];
    for (size_t i = 0; i < sent.count; i++)
        parts[i] = (import_part){sent.parts[i].name, sent.parts[i].data, sent.parts[i].size};

    import_request job = {parts, sent.count, call->api->allowed->max_vertices, call_cancel(call),
                          wants_features};
    if (!accept_import(call, import_map(&job, result), &result->error)) return false;
    buffer text = {0};
    import_print(&text, result->environment);
    json_decref(result->environment); /* before the parser builds a second tree */
    result->environment = NULL;

    if (text.failed)
        call_fail(call, RVG_NO_MEMORY);
    else
        parse_environment(call, &text);
    buffer_free(&text);
    return call->env != NULL;
}

static void write_import_warnings(const import_result *result, buffer *warnings) {
    for (size_t i = 0; i < json_array_size(result->warnings); i++)
        write_text(warnings, NULL, json_string_value(json_array_get(result->warnings, i)));
}

static void warn_of_places(const api_call *call, buffer *warnings) {
    const environment *env = call->env;
    size_t count = 0;
    for (size_t i = 0; i < env->floor.place_count * env->robot_count && !call_is_cancelled(call);
         i++) {
        const place *spot = &env->floor.places[i / env->robot_count];
        const environment_robot *robot = &env->robots[i % env->robot_count];
        rvg_scene scene = {robot->map, NULL, robot->model};
        rvg_pose found;
        rvg_status status =
            rvg_find_free_pose(&scene, spot->pose, !spot->has_theta, 0, (rvg_cancel){0}, &found);
        if (status != RVG_IN_COLLISION && status != RVG_OUTSIDE_BOUNDARY) continue;
        if (++count > MAX_PLACE_WARNINGS) {
            write_text(warnings, NULL, "there are more places where a robot does not fit");
            return;
        }
        char text[400];
        snprintf(text, sizeof text, "robot \"%s\" does not fit at place \"%.200s\": %s",
                 robot->name, spot->name, rvg_status_text(status));
        write_text(warnings, NULL, text);
    }
}

void upload_warn(const api_call *call, buffer *warnings) {
    const environment *env = call->env;
    for (size_t i = 0; i < env->warnings.count; i++)
        write_text(warnings, NULL, env->warnings.items[i]);
    warn_of_places(call, warnings);
}

bool upload_read(api_call *call, buffer *warnings) {
    if (multipart_is_form(http_header(call->http, "Content-Type"))) {
        import_result result;
        bool imported = import_form(call, false, &result);
        write_import_warnings(&result, warnings);
        import_result_free(&result);
        if (!imported) return false;
    } else {
        if (!parse_environment(call, &call->http->body)) return false;
        if (call->env->robot_count == 0)
            write_text(warnings, NULL, "there is no robot, so nothing can be planned yet");
    }
    upload_warn(call, warnings);
    return true;
}

static void write_error(buffer *out, const problem *why) {
    write_object(out, "error");
    write_text(out, "code", problem_name(why->code));
    write_text(out, "detail", why->detail);
    if (why->pointer[0]) write_text(out, "pointer", why->pointer);
    write_object_end(out);
}

static call_outcome write_preview(api_call *call, const import_result *result) {
    buffer *out = call_begin_json(call, 200);
    write_array(out, "features");
    for (size_t i = 0; i < json_array_size(result->features); i++)
        import_write_value(out, NULL, json_array_get(result->features, i));
    write_array_end(out);
    write_number(out, "omitted_features", (double)result->omitted_features);
    write_array(out, "warnings");
    write_import_warnings(result, out);
    if (call->env) upload_warn(call, out);
    write_array_end(out);
    if (call->env)
        write_verbatim(out, "environment", call->env->text.data);
    else
        write_error(out, &call->why);
    return call_end_json(call);
}

call_outcome handle_import_preview(api_call *call) {
    if (!multipart_is_form(http_header(call->http, "Content-Type"))) {
        (void)refuse(&call->why, PROBLEM_INVALID_REQUEST,
                     "the body must be multipart/form-data; with curl, send a map as -F map=@FILE");
        return CALL_REFUSED;
    }
    call->deadline_ms = call->http->arrived_ms + IMPORT_TIMEOUT_MS;
    import_result result;
    /* A fault of the form can be shown beside the features. A lack of time or memory cannot. */
    bool answers = import_form(call, true, &result) ||
                   (result.features && problem_status(call->why.code) < 500);
    call_outcome outcome = answers ? write_preview(call, &result) : CALL_REFUSED;
    import_result_free(&result);
    return outcome;
}
