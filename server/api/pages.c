/* The files that are compiled in: the viewer, and the descriptions of the API. */
#include "server/api/handlers.h"
#include "server/base/asset.h"
#include "server/web/assets.h"

static call_outcome send_file(api_call *call, const char *content_type, const char *bytes,
                              size_t size) {
    buffer_add(http_respond(call->http, 200, content_type), bytes, size);
    http_add_header(call->http, "Cache-Control", "no-cache");
    return CALL_ANSWERED;
}

call_outcome handle_openapi(api_call *call) {
    const asset *file = asset_find("openapi.yaml");
    return send_file(call, "application/yaml", file->data, file->size);
}

call_outcome handle_environment_schema(api_call *call) {
    const asset *file = asset_find("schema/environment.schema.json");
    return send_file(call, "application/schema+json", file->data, file->size);
}

call_outcome handle_viewer(api_call *call) {
    web_asset file;
    if (!web_find_asset(call->http->path, &file)) {
        (void)refuse(&call->why, PROBLEM_NOT_FOUND, "the viewer has no such file");
        return CALL_REFUSED;
    }
    http_add_header(call->http, "Content-Security-Policy", WEB_CONTENT_SECURITY_POLICY);
    return send_file(call, file.content_type, file.bytes, file.size);
}
