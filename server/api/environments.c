/* GET /environments, and GET, PUT and DELETE /environments/{name} */
#include "server/api/conditions.h"
#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/api/upload.h"
#include "server/base/writer.h"

static void print_entry(buffer *out, api_call *call, folder_entry file) {
    problem why;
    const environment_summary *summary = NULL;
    if (file.misspelled)
        (void)refuse(&why, PROBLEM_INVALID_ENVIRONMENT,
                     "the file's name must end in a lower-case .json");
    else if (name_is_valid(file.name))
        summary = registry_summarize(call->api->envs, file.name, &call->asked.memory, &why);
    else
        (void)refuse(&why, PROBLEM_INVALID_ENVIRONMENT, "the file needs another name: " NAME_RULE);
    if (!summary && why.code == PROBLEM_UNKNOWN_ENVIRONMENT) return; /* deleted just now */

    write_object(out, NULL);
    write_text(out, "name", file.name);
    write_text(out, summary ? "revision" : "error", summary ? summary->revision.text : why.detail);
    write_array(out, "robots");
    for (size_t i = 0; summary && i < summary->robot_count; i++)
        write_text(out, NULL, summary->robots[i].name);
    write_array_end(out);
    write_object_end(out);
}

call_outcome handle_list_environments(api_call *call) {
    folder_listing files;
    if (!folder_list(call->api->settings->environments, &call->asked.memory, &files, &call->why))
        return CALL_REFUSED;
    buffer *out = call_begin_json(call, 200);
    write_array(out, "environments");
    for (size_t i = 0; i < files.count; i++) print_entry(out, call, files.items[i]);
    write_array_end(out);
    return call_end_json(call);
}

call_outcome handle_get_environment(api_call *call) {
    if (!scene_find_environment(call)) return CALL_REFUSED;
    const text_buffer *text = &call->env->text;
    return conditions_answer(call, (json_span){text->data, text->data + text->size});
}

call_outcome handle_put_environment(api_call *call) {
    if (!name_is_valid(call->name)) {
        (void)refuse(&call->why, PROBLEM_INVALID_REQUEST,
                     "\"%s\" cannot be an environment's name, which is " NAME_RULE, call->name);
        return CALL_REFUSED;
    }
    call->deadline_ms = call->http->arrived_ms + IMPORT_TIMEOUT_MS;
    buffer *out = call_begin_json(call, 200);
    write_text(out, "name", call->name);
    write_array(out, "warnings");
    bool created;
    change_terms terms;
    if (!conditions_read(call, &terms) || !upload_read(call, out)) return CALL_REFUSED;
    if (call->http->displaced) return call_fail(call, RVG_CANCELLED); /* warnings may be missing */
    if (!change_put(call->api->envs, call->name, call->env, terms, &created, &call->why))
        return CALL_REFUSED;
    service_prune(call->api);

    write_array_end(out);
    write_text(out, "revision", call->env->revision.text);
    conditions_add_tag(call);
    if (created) call->http->response.status = 201;
    return call_end_json(call);
}

call_outcome handle_delete_environment(api_call *call) {
    change_terms terms;
    if (!conditions_read(call, &terms) ||
        !change_delete(call->api->envs, call->name, terms, &call->why))
        return CALL_REFUSED;
    service_prune(call->api);
    http_respond(call->http, 204, NULL);
    return CALL_ANSWERED;
}
