/* GET /healthz, /readyz and /metrics */
#include <string.h>

#include "server/api/handlers.h"
#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/log.h"
#include "server/base/writer.h"

call_outcome handle_health(api_call *call) {
    buffer *out = call_begin_json(call, 200);
    write_text(out, "status", "ok");
    return call_end_json(call);
}

static void print_failure(void *out, const char *text) {
    write_text(out, NULL, text);
}

/* A failed prebuild fails on every replica alike, so it is reported, and the replica stays ready.
 * The route needs no token, but the names of maps do. */
static call_outcome answer_ready(api_call *call, size_t failed_prebuilds) {
    const service *api = call->api;
    buffer *out = call_begin_json(call, 200);
    write_text(out, "status", "ok");
    write_number(out, "prebuilds_failed", (double)failed_prebuilds);
    if (failed_prebuilds > 0 &&
        (!api->settings->token_file ||
         token_check(&api->secret, http_header(call->http, "Authorization"), &call->why))) {
        write_array(out, "warnings");
        cache_each_failed_prebuild(api->graphs, print_failure, out);
        write_array_end(out);
    }
    return call_end_json(call);
}

/* Only the prebuilds of start-up count. A later one starts on every replica at once, and would take
 * them all out of service together. */
call_outcome handle_readiness(api_call *call) {
    cache_statistics cache = cache_measure(call->api->graphs);
    size_t prebuilds = cache.building_for_start_up;
    if (call->api->phase != SERVICE_SERVING)
        (void)refuse(&call->why, PROBLEM_SHUTTING_DOWN, "the daemon is stopping");
    else if (prebuilds > 0)
        (void)refuse(&call->why, PROBLEM_OVERLOADED,
                     "the daemon is starting; graphs left to prebuild: %zu", prebuilds);
    else
        return answer_ready(call, cache.failed_prebuilds);
    return CALL_REFUSED;
}

static double cpu_seconds(void) {
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return clock_ms_of(used) / 1000;
}

call_outcome handle_metrics(api_call *call) {
    service *api = call->api;
    http_statistics http = http_server_measure(api->server);
    cache_statistics cache = cache_measure(api->graphs);
    store_statistics store = store_measure(api->store);
    pool_load load = service_measure_load(api);
    heap_statistics heap = heap_measure();
    size_t usable, broken, resident = 0;
    registry_count(api->envs, &usable, &broken);
    uv_resident_set_memory(&resident);

    /* A name that ends in _total is a counter's, and any other a gauge's. */
    const struct {
        const char *name, *help;
        double value;
    } metrics[] = {
        {"rvgd_connections", "Open connections.", http.connections},
        {"rvgd_requests_in_flight", "Requests that are queued, waiting for a graph or running.",
         http.promised},
        {"rvgd_queue_length", "Tasks that wait for a worker.", load.queued + load.deferred},
        {"rvgd_long_tasks", "Tasks that run long, and take turns in the background.",
         load.background},
        {"rvgd_queue_waiting_for_graphs", "Requests that wait for a graph.", cache.waiting_tickets},
        {"rvgd_queue_limit", "The value of --queue.", api->allowed->queue},
        {"rvgd_environments", "Environments that are loaded.", usable},
        {"rvgd_environments_broken", "Environment files that fail to load.", broken},
        {"rvgd_cache_graphs", "Graphs in memory.", cache.graphs},
        {"rvgd_cache_bytes", "Memory of graphs, built and building.", cache.bytes},
        {"rvgd_cache_overdrawn_bytes", "Further memory that builds have borrowed.",
         cache.overdrawn_bytes},
        {"rvgd_cache_limit_bytes", "The value of --memory-mb.", api->allowed->memory_mb * MEGABYTE},
        {"rvgd_cache_hits_total", "Times that a graph was in memory.", cache.hits},
        {"rvgd_cache_misses_total", "Times that a graph was not in memory.", cache.misses},
        {"rvgd_cache_evictions_total", "Graphs that left memory to make room.", cache.evictions},
        {"rvgd_builds_pending", "Graphs that are being built or loaded, or wait for that.",
         cache.building},
        {"rvgd_builds_running", "Graphs that are being built.", cache.running_builds},
        {"rvgd_builds_total", "Graphs built.", cache.builds},
        {"rvgd_build_failures_total", "Builds that failed.", cache.failed_builds},
        {"rvgd_builds_dropped_total", "Builds that nobody waited for, dropped from a full queue.",
         cache.dropped_builds},
        {"rvgd_prebuilds_failed", "Prebuilds of the present maps that failed.",
         cache.failed_prebuilds},
        {"rvgd_build_seconds_total", "Time spent on builds.", cache.build_ms / 1000},
        {"rvgd_store_up", "1 if the last use of the database worked.", store.usable},
        {"rvgd_store_bytes", "Size of the database.", store.bytes},
        {"rvgd_store_loads_total", "Graphs read from the database.", cache.loads},
        {"rvgd_store_writes_pending", "Graphs that wait to be written to the database.",
         cache.pending_writes},
        {"rvgd_store_written_bytes_total", "Bytes of graphs written to the database.",
         store.written_bytes},
        {"rvgd_store_evictions_total", "Graphs that left the database to make room.",
         store.evictions},
        {"rvgd_store_damage_total", "Damaged graphs and databases that were set aside.",
         store.damaged},
        {"rvgd_store_failures_total", "Uses of the database that failed.", store.failures},
        {"rvgd_memory_bytes", "Memory that is allocated.", heap.allocated},
        {"rvgd_memory_limit_bytes", "The value of --total-memory-mb.",
         api->allowed->total_memory_mb * MEGABYTE},
        {"rvgd_memory_refusals_total", "Allocations that --total-memory-mb refused.",
         heap.refusals},
        {"rvgd_workers", "The value of --workers.", api->settings->workers},
        {"rvgd_log_dropped_lines_total", "Log lines that standard error did not take.",
         log_dropped_lines()},
        {"process_cpu_seconds_total", "User and system CPU time.", cpu_seconds()},
        {"process_resident_memory_bytes", "Resident memory.", resident},
    };

    buffer *out = http_respond(call->http, 200, "text/plain; version=0.0.4; charset=utf-8");
    write_metric_header(out, "rvgd_build_info", "gauge", "The daemon's version.");
    buffer_text(out, "rvgd_build_info{version=\"" RVGD_VERSION "\"} 1\n");
    traffic_write(&api->seen, out);
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        write_metric_header(out, metrics[i].name,
                            strstr(metrics[i].name, "_total") ? "counter" : "gauge",
                            metrics[i].help);
        buffer_format(out, "%s %.15g\n", metrics[i].name, metrics[i].value);
    }
    return CALL_ANSWERED;
}
