#include "server/http/exchange.h"

#include <assert.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "server/base/writer.h"

const char *http_header(const http_exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

typedef struct {
    const char *name;
    buffer joined;
} header_lines;

static enum MHD_Result join_line(void *context, enum MHD_ValueKind kind, const char *key,
                                 const char *value) {
    (void)kind;
    header_lines *lines = context;
    if (strcasecmp(key, lines->name) == 0) buffer_format(&lines->joined, "%s,", value ? value : "");
    return MHD_YES;
}

bool http_header_list(const http_exchange *exchange, const char *name, arena *memory,
                      const char **values) {
    header_lines lines = {.name = name};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, join_line, &lines);
    bool is_absent = !lines.joined.data && !lines.joined.failed;
    *values = is_absent || lines.joined.failed ? NULL : arena_text(memory, lines.joined.data);
    buffer_free(&lines.joined);
    return is_absent || *values;
}

typedef struct {
    http_visitor *visit;
    void *context;
} visit_state;

static enum MHD_Result visit_parameter(void *context, enum MHD_ValueKind kind, const char *key,
                                       const char *value) {
    (void)kind;
    const visit_state *state = context;
    state->visit(state->context, key, value ? value : "");
    return MHD_YES;
}

void http_each_parameter(const http_exchange *exchange, http_visitor *visit, void *context) {
    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, visit_parameter,
                              &(visit_state){visit, context});
}

void http_add_header(http_exchange *exchange, const char *name, const char *value) {
    http_response *response = &exchange->response;
    assert(response->header_count < MOST_RESPONSE_HEADERS);
    response->headers[response->header_count].name = name;
    snprintf(response->headers[response->header_count++].value, sizeof response->headers->value,
             "%s", value);
}

buffer *http_respond(http_exchange *exchange, int status, const char *content_type) {
    exchange->response.status = status;
    exchange->response.content_type = content_type;
    return &exchange->response.body;
}

void http_clear_response(http_exchange *exchange) {
    http_response *response = &exchange->response;
    buffer_free(&response->body);
    if (response->shared.data) response->shared.release(response->shared.owner);
    *response = (http_response){0};
}

void http_respond_problem(http_exchange *exchange, const problem *why) {
    http_clear_response(exchange);
    exchange->response.code = why->code;
    int status = problem_status(why->code);
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE) http_add_header(exchange, "Retry-After", "1");
    if (status == MHD_HTTP_INSUFFICIENT_STORAGE) http_add_header(exchange, "Retry-After", "30");
    if (status == MHD_HTTP_UNAUTHORIZED)
        http_add_header(exchange, "WWW-Authenticate", "Bearer realm=\"rvgd\"");

    buffer *out = http_respond(exchange, status, "application/problem+json");
    write_object(out, NULL);
    write_text(out, "type", "about:blank");
    write_text(out, "title", MHD_get_reason_phrase_for((unsigned)status));
    write_number(out, "status", status);
    write_text(out, "code", problem_name(why->code));
    write_text(out, "detail", why->detail);
    if (why->pointer[0]) write_text(out, "pointer", why->pointer);
    if (why->limit) write_text(out, "limit", why->limit);
    if (why->line) write_number(out, "line", why->line);
    if (why->column) write_number(out, "column", why->column);
    if (why->resolution) write_number(out, "resolution", why->resolution);
    if (why->has_leg) write_number(out, "leg", (double)why->leg);
    if (why->zone[0]) write_text(out, "zone", why->zone);
    write_text(out, "request_id", exchange->id);
    write_object_end(out);
    buffer_text(out, "\n");
}
