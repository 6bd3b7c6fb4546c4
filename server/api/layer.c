/* GET /environments/{name}/layer */
#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/base/writer.h"
#include "server/input/document.h"

enum { MOST_ITEMS = 50000 }; /* in each list, so that a browser can draw them */

/* A number, or an array of them if commas part them; NULL for other text. */
static json_t *parse_numbers(const char *text) {
    json_t *numbers = json_array();
    for (char *end = NULL; !end || *end; text = end + 1) {
        double number = strtod(text, &end);
        if (end == text || (*end && *end != ',') ||
            json_array_append_new(numbers, json_real(number)) != 0) {
            json_decref(numbers);
            return NULL;
        }
    }
    json_t *value =
        json_incref(json_array_size(numbers) == 1 ? json_array_get(numbers, 0) : numbers);
    json_decref(numbers);
    return value;
}

/* The query becomes a JSON object, so that it is checked as a body is. */
static void add_parameter(void *object, const char *key, const char *text) {
    if (!text[0]) return;
    json_t *value = strcmp(key, "robot") == 0 ? NULL : parse_numbers(text);
    json_object_set_new_nocheck(object, key, value ? value : json_string_nocheck(text));
}

static void print_points(buffer *out, const rvg_point *points, size_t count, size_t per_item) {
    for (size_t i = 0; i < count; i++) {
        write_array(out, NULL);
        for (size_t point = i * per_item; point < (i + 1) * per_item; point++) {
            write_number(out, NULL, points[point].x);
            write_number(out, NULL, points[point].y);
        }
        write_array_end(out);
    }
}

static call_outcome draw_layer(api_call *call) {
    const request *asked = &call->asked;
    call_outcome outcome;
    if (!scene_await_graph(call, asked->options.resolution, &outcome)) return outcome;
    rvg_layer_view view;
    rvg_status status = rvg_graph_view_layer(call->ticket.graph, asked->theta, asked->low,
                                             asked->high, MOST_ITEMS, &view);
    if (status != RVG_OK) return call_fail(call, status);

    buffer *out = call_begin_json(call, 200);
    write_number(out, "layer", view.layer);
    write_number(out, "layers", rvg_graph_describe(call->ticket.graph).layers);
    write_number(out, "theta", view.theta);
    write_array(out, "grown");
    for (size_t i = 0; i < view.grown_count; i++) {
        write_array(out, NULL);
        print_points(out, view.grown[i].points, view.grown[i].count, 1);
        write_array_end(out);
    }
    write_array_end(out);
    write_array(out, "vertices");
    print_points(out, view.vertices, view.vertex_count, 1);
    write_array_end(out);
    write_array(out, "edges");
    print_points(out, view.edges, view.edge_count, 2);
    write_array_end(out);
    write_bool(out, "truncated", view.truncated);
    rvg_layer_view_free(&view);
    return call_end_json(call);
}

call_outcome handle_layer(api_call *call) {
    document_lacked_memory();
    json_t *query = json_object();
    http_each_parameter(call->http, add_parameter, query);
    bool understood =
        document_lacked_memory()
            ? refuse_no_memory(&call->why)
            : request_read(REQUEST_LAYER, query, call->api->allowed, &call->asked, &call->why);
    json_decref(query);
    if (!understood || !scene_prepare(call)) return CALL_REFUSED;
    call->step = draw_layer;
    return draw_layer(call);
}
