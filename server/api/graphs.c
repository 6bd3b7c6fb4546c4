/* GET and POST /environments/{name}/graphs */
#include <math.h>

#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/base/writer.h"

static void print_members(buffer *out, const char *robot, const graph_report *report) {
    static const char *const states[] = {
        [GRAPH_BUILDING] = "building", [GRAPH_READY] = "ready", [GRAPH_FAILED] = "failed"};
    write_text(out, "robot", robot);
    write_number(out, "resolution", report->resolution);
    write_number(out, "clearance", report->clearance);
    write_text(out, "state", states[report->state]);
    write_number(out, "progress", floor(report->progress * 1000) / 1000);
    write_number(out, "layers", report->info.layers);
    write_number(out, "vertices", (double)report->info.vertices);
    write_number(out, "edges", (double)report->info.edges);
    write_number(out, "bytes", (double)report->info.bytes);
    write_ms(out, "build_ms", report->build_ms);
    if (report->state == GRAPH_FAILED) write_text(out, "error", report->fault.detail);
}

call_outcome handle_list_graphs(api_call *call) {
    if (!scene_find_environment(call)) return CALL_REFUSED;
    buffer *out = call_begin_json(call, 200);
    write_array(out, "graphs");
    for (size_t i = 0; i < call->env->robot_count; i++) {
        const environment_robot *robot = &call->env->robots[i];
        arena memory = {0};
        size_t count;
        const graph_report *reports =
            cache_report(call->api->graphs, robot->shape, &memory, &count);
        if (!reports) return call_fail(call, RVG_NO_MEMORY);
        for (size_t graph = 0; graph < count; graph++) {
            write_object(out, NULL);
            print_members(out, robot->name, &reports[graph]);
            write_object_end(out);
        }
        arena_free(&memory);
    }
    write_array_end(out);
    return call_end_json(call);
}

call_outcome handle_build_graph(api_call *call) {
    /* Every field has a default, so the body may be left out. */
    const buffer *body = &call->http->body;
    if (!request_parse(REQUEST_GRAPH, body->size ? body->data : "{}", body->size ? body->size : 2,
                       call->api->allowed, &call->asked, &call->why) ||
        !scene_prepare(call))
        return CALL_REFUSED;
    graph_spec spec = scene_graph_spec(call, call->asked.options.resolution);
    graph_report report;
    if (!cache_order(call->api->graphs, &spec, &report, &call->why)) return CALL_REFUSED;
    print_members(call_begin_json(call, report.state == GRAPH_READY ? 200 : 202), call->robot->name,
                  &report);
    return call_end_json(call);
}
