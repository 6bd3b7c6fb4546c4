/* GET, PUT and DELETE of one obstacle, zone, place or robot. */
#include <stdlib.h>
#include <string.h>

#include "server/api/conditions.h"
#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/api/upload.h"
#include "server/base/utf8.h"
#include "server/base/writer.h"
#include "server/input/document.h"

static void find_index(void *index, const char *key, const char *value) {
    if (strcmp(key, "index") == 0) *(const char **)index = value;
}

static bool is_utf8(const char *text) {
    for (size_t size; *text; text += size)
        if (!(size = utf8_character_size(text))) return false;
    return true;
}

/* The router has matched /environments/NAME/COLLECTION, and perhaps /ITEM. */
static bool read_address(api_call *call, item_address *address) {
    const char *rest = strchr(call->http->path + strlen("/environments/"), '/') + 1;
    const char *slash = strchr(rest, '/');
    *address = (item_address){collection_find(rest), slash ? slash + 1 : NULL, 0};
    if (address->name)
        return is_utf8(address->name) ||
               refuse(&call->why, PROBLEM_INVALID_REQUEST, "the name in the URL is not UTF-8");

    const char *index = "";
    http_each_parameter(call->http, find_index, &index);
    address->index = strtoull(index, NULL, 10);
    return (index[0] && !index[strspn(index, "0123456789")]) ||
           refuse(&call->why, PROBLEM_INVALID_REQUEST,
                  "say which %s: %s/NAME, or %s?index=N with its position from 0",
                  address->home->noun, address->home->key, address->home->key);
}

call_outcome handle_get_item(api_call *call) {
    item_address address;
    json_span item;
    if (!read_address(call, &address) || !scene_find_environment(call) ||
        !edit_get(call->env, address, &item, &call->why))
        return CALL_REFUSED;
    return conditions_answer(call, item);
}

static call_outcome apply(api_call *call, const char *json) {
    item_edit edit = {.json = json};
    change_terms terms;
    bool created;
    if (!read_address(call, &edit.address) || !conditions_read(call, &terms)) return CALL_REFUSED;
    call->env = change_edit(call->api->envs, call->name, edit, terms, &created, &call->why);
    if (!call->env) return CALL_REFUSED;
    service_prune(call->api);

    buffer *out = call_begin_json(call, created ? 201 : 200);
    write_text(out, "name", call->name);
    write_array(out, "warnings");
    upload_warn(call, out);
    write_array_end(out);
    write_text(out, "revision", call->env->revision.text);
    conditions_add_tag(call);
    return call_end_json(call);
}

call_outcome handle_put_item(api_call *call) {
    const buffer *body = &call->http->body;
    document item;
    if (!document_parse(body->data, body->size, call->api->allowed, &item, &call->why))
        return CALL_REFUSED;
    call_outcome outcome = apply(call, item.text.data);
    document_free(&item);
    return outcome;
}

call_outcome handle_delete_item(api_call *call) {
    return apply(call, NULL);
}
