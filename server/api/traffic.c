#include "server/api/traffic.h"

#include <math.h>
#include <stdio.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/writer.h"

/* Upper bounds, in seconds. */
static const double buckets[LATENCY_BUCKETS] = {
    0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, INFINITY};

static void log_request(const http_exchange *exchange, double ms) {
    const http_response *response = &exchange->response;
    char method[16], path[256];
    snprintf(method, sizeof method, "%s", exchange->method);
    snprintf(path, sizeof path, "%s", exchange->path);
    buffer line = {0};
    log_begin(&line, response->code == PROBLEM_INTERNAL_ERROR ? LOG_ERROR : LOG_INFO, "request");
    write_text(&line, "request_id", exchange->id);
    write_text(&line, "method", method);
    write_text(&line, "path", path);
    if (exchange->subject[0]) write_text(&line, "environment", exchange->subject);
    write_number(&line, "status", response->status);
    if (response->code) write_text(&line, "code", problem_name(response->code));
    if (exchange->abandoned) write_bool(&line, "abandoned", true);
    write_ms(&line, "duration_ms", ms);
    log_end(&line);
}

void traffic_record(traffic *seen, const char *method, const char *route,
                    const http_exchange *exchange) {
    double ms = clock_ms() - exchange->began_ms;
    log_request(exchange, ms);
    seen->errors[exchange->response.code]++;

    route_traffic *row = seen->routes;
    while (row->route && (row->route != route || row->method != method)) row++;
    row->method = method;
    row->route = route;
    size_t slot = 0, bucket = 0;
    while (row->statuses[slot].count && row->statuses[slot].status != exchange->response.status)
        slot++;
    row->statuses[slot].status = exchange->response.status;
    row->statuses[slot].count++;
    while (ms / 1000 > buckets[bucket]) bucket++;
    row->latencies[bucket]++;
    row->seconds += ms / 1000;
}

void write_metric_header(buffer *out, const char *name, const char *type, const char *help) {
    buffer_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void begin_sample(buffer *out, const char *name, const route_traffic *row) {
    buffer_format(out, "%s{method=\"%s\",route=\"%s\"", name, row->method, row->route);
}

static void write_latencies(buffer *out, const route_traffic *row) {
    size_t count = 0;
    for (size_t i = 0; i < LATENCY_BUCKETS; i++) {
        count += row->latencies[i];
        begin_sample(out, "rvgd_request_duration_seconds_bucket", row);
        if (isinf(buckets[i]))
            buffer_format(out, ",le=\"+Inf\"} %zu\n", count);
        else
            buffer_format(out, ",le=\"%g\"} %zu\n", buckets[i], count);
    }
    begin_sample(out, "rvgd_request_duration_seconds_sum", row);
    buffer_format(out, "} %.6f\n", row->seconds);
    begin_sample(out, "rvgd_request_duration_seconds_count", row);
    buffer_format(out, "} %zu\n", count);
}

void traffic_write(const traffic *seen, buffer *out) {
    write_metric_header(out, "rvgd_requests_total", "counter", "Requests answered.");
    for (const route_traffic *row = seen->routes; row->route; row++) {
        for (size_t slot = 0; row->statuses[slot].count; slot++) {
            begin_sample(out, "rvgd_requests_total", row);
            buffer_format(out, ",status=\"%d\"} %zu\n", row->statuses[slot].status,
                          row->statuses[slot].count);
        }
    }
    write_metric_header(out, "rvgd_request_duration_seconds", "histogram",
                        "Time from a request's headers to its answer.");
    for (const route_traffic *row = seen->routes; row->route; row++) write_latencies(out, row);
    write_metric_header(out, "rvgd_errors_total", "counter", "Error answers, by their code.");
    for (problem_code code = PROBLEM_NONE + 1; code < PROBLEM_COUNT; code++)
        buffer_format(out, "rvgd_errors_total{code=\"%s\"} %zu\n", problem_name(code),
                      seen->errors[code]);
}
