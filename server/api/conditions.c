#include "server/api/conditions.h"

#include <stdio.h>

bool conditions_read(api_call *call, change_terms *terms) {
    *terms = (change_terms){.cancel = call_cancel(call)};
    arena *memory = &call->asked.memory;
    return (http_header_list(call->http, "If-Match", memory, &terms->if_match) &&
            http_header_list(call->http, "If-None-Match", memory, &terms->if_none_match)) ||
           refuse_no_memory(&call->why);
}

void conditions_add_tag(api_call *call) {
    char tag[sizeof call->env->revision + 2];
    snprintf(tag, sizeof tag, "\"%s\"", call->env->revision.text);
    http_add_header(call->http, "ETag", tag);
}

static void release_environment(void *env) {
    environment_release(env);
}

call_outcome conditions_answer(api_call *call, json_span text) {
    const char *revision = call->env->revision.text;
    change_terms terms;
    if (!conditions_read(call, &terms)) return CALL_REFUSED;
    if (terms.if_match && !tags_have_revision(terms.if_match, revision)) {
        (void)refuse(&call->why, PROBLEM_REVISION_MISMATCH,
                     "If-Match does not hold: \"%s\" is now at revision %s", call->name, revision);
        return CALL_REFUSED;
    }
    bool unchanged = terms.if_none_match && tags_have_revision(terms.if_none_match, revision);
    /* A 304 has the Content-Length of the body that it leaves out. */
    http_respond(call->http, unchanged ? 304 : 200, unchanged ? NULL : "application/json");
    call->http->response.shared = (shared_body){text.begin, (size_t)(text.end - text.begin),
                                                release_environment, environment_retain(call->env)};
    conditions_add_tag(call);
    http_add_header(call->http, "Cache-Control", "no-cache");
    return CALL_ANSWERED;
}
