#include "server/api/router.h"

#include <stdio.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/api/upload.h"

/* A request with a body past this size is bulk work, whatever its route. */
enum { QUICK_BODY_BYTES = 1 << 18 };

typedef enum { GUARDED, OPEN } access_rule;

typedef struct {
    const char *method;
    const char *pattern; /* {name} stands for one segment, and {item} or {file} for all the rest */
    call_step *handler;
    thread_kind where;
    access_rule access;
} route;

static const route routes[] = {
    {"POST", "/plan", handle_plan, ON_QUICK, GUARDED},
    {"POST", "/matrix", handle_matrix, ON_BULK, GUARDED},
    {"POST", "/validate", handle_validate, ON_QUICK, GUARDED},
    {"POST", "/import", handle_import_preview, ON_FILES, GUARDED},
    {"GET", "/environments", handle_list_environments, ON_FILES, GUARDED},
    {"GET", "/environments/{name}", handle_get_environment, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}", handle_put_environment, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}", handle_delete_environment, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/graphs", handle_list_graphs, ON_QUICK, GUARDED},
    {"POST", "/environments/{name}/graphs", handle_build_graph, ON_QUICK, GUARDED},
    {"GET", "/environments/{name}/layer", handle_layer, ON_BULK, GUARDED},
    {"GET", "/environments/{name}/map.svg", handle_map_picture, ON_BULK, GUARDED},
    {"GET", "/environments/{name}/obstacles/{item}", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/obstacles/{item}", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/obstacles/{item}", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/obstacles", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/obstacles", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/obstacles", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/zones/{item}", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/zones/{item}", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/zones/{item}", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/zones", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/zones", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/zones", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/places/{item}", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/places/{item}", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/places/{item}", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/environments/{name}/robots/{item}", handle_get_item, ON_QUICK, GUARDED},
    {"PUT", "/environments/{name}/robots/{item}", handle_put_item, ON_FILES, GUARDED},
    {"DELETE", "/environments/{name}/robots/{item}", handle_delete_item, ON_FILES, GUARDED},
    {"GET", "/healthz", handle_health, ON_LOOP, OPEN},
    {"GET", "/readyz", handle_readiness, ON_LOOP, OPEN},
    {"GET", "/metrics", handle_metrics, ON_LOOP, GUARDED},
    {"GET", "/openapi.yaml", handle_openapi, ON_LOOP, GUARDED},
    {"GET", "/environment.schema.json", handle_environment_schema, ON_LOOP, GUARDED},
    {"GET", "/", handle_viewer, ON_LOOP, OPEN},
    {"GET", "/viewer/{file}", handle_viewer, ON_LOOP, OPEN},
};
enum { ROUTE_COUNT = sizeof routes / sizeof *routes };
_Static_assert(ROUTE_COUNT + 1 < MOST_ROUTES, "the metrics need a row for each route");

/* On a match, copies {name} to the exchange's subject. */
static bool matches(const char *pattern, http_exchange *exchange) {
    const char *path = exchange->path, *name = NULL;
    while (*pattern && strcmp(pattern, "{file}") != 0 && strcmp(pattern, "{item}") != 0) {
        if (*pattern == '{') {
            name = path;
            path += strcspn(path, "/");
            pattern += strlen("{name}");
            if (path == name) return false;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    /* An item has a name, and a file may have none. */
    if (*pattern ? !*path && strcmp(pattern, "{item}") == 0 : *path) return false;
    if (name)
        snprintf(exchange->subject, sizeof exchange->subject, "%.*s", (int)strcspn(name, "/"),
                 name);
    return true;
}

/* With no route, allowed gets the methods that the path does have. */
static const route *find_route(http_exchange *exchange, char *allowed, size_t size) {
    const char *method = strcmp(exchange->method, "HEAD") == 0 ? "GET" : exchange->method;
    for (const route *known = routes; known < routes + ROUTE_COUNT; known++) {
        if (!matches(known->pattern, exchange)) continue;
        if (strcmp(known->method, method) == 0) return known;
        size_t used = strlen(allowed);
        snprintf(allowed + used, size - used, "%s%s", used ? ", " : "",
                 strcmp(known->method, "GET") == 0 ? "GET, HEAD" : known->method);
    }
    return NULL;
}

static bool may_enter(const service *api, const http_exchange *exchange, const char *allowed,
                      problem *why) {
    const route *found = exchange->route;
    if (api->settings->token_file && (!found || found->access == GUARDED) &&
        !token_check(&api->secret, http_header(exchange, "Authorization"), why))
        return false;
    if (!found && allowed[0])
        return refuse(why, PROBLEM_METHOD_NOT_ALLOWED, "%.200s takes %s, not %.20s", exchange->path,
                      allowed, exchange->method);
    if (!found)
        return refuse(why, PROBLEM_NOT_FOUND,
                      "there is no route %.200s; GET /openapi.yaml describes them", exchange->path);
    return api->phase < SERVICE_DRAINING || found->where == ON_LOOP ||
           refuse(why, PROBLEM_SHUTTING_DOWN,
                  "the daemon is stopping; ask again, or ask another replica");
}

static bool admit(void *context, http_exchange *exchange) {
    const service *api = context;
    char allowed[64] = "";
    exchange->route = find_route(exchange, allowed, sizeof allowed);
    const service_settings *settings = api->settings;
    problem why;
    if (origin_check(&settings->origins, settings->token_file, exchange, &why)) {
        if (origin_answer_preflight(exchange)) return false;
        if (may_enter(api, exchange, allowed, &why)) return true;
    }
    http_respond_problem(exchange, &why);
    if (why.code == PROBLEM_METHOD_NOT_ALLOWED) http_add_header(exchange, "Allow", allowed);
    return false;
}

/* Long requests, and those that wait for a build or a file, are bounded apart, so they cannot shut
 * out the others. */
static bool queue_is_full(const service *api) {
    size_t held = http_server_measure(api->server).promised;
    size_t most = api->settings->workers + api->allowed->queue;
    if (held < most) return false;
    pool_load load = service_measure_load(api);
    return held >=
           most + cache_measure(api->graphs).waiting_tickets + load.deferred + load.background;
}

static bool handle(void *context, http_exchange *exchange) {
    service *api = context;
    const route *found = exchange->route;
    if (found->where == ON_LOOP) {
        call_run_here(api, exchange, found->handler);
        return true;
    }
    bool is_bulky = found->where == ON_QUICK && exchange->body.size > QUICK_BODY_BYTES;
    problem why;
    if (queue_is_full(api))
        service_refuse_full_queue(api, &why);
    else if (call_start(api, exchange, api->pools[is_bulky ? ON_BULK : found->where],
                        found->handler))
        return false;
    else
        (void)refuse_no_memory(&why);
    http_respond_problem(exchange, &why);
    return true;
}

static void record(void *context, const http_exchange *exchange) {
    static const route unknown = {.method = "other", .pattern = "other"};
    service *api = context;
    const route *found = exchange->route ? exchange->route : &unknown;
    traffic_record(&api->seen, found->method, found->pattern, exchange);
}

static void tick(void *context) {
    service *api = context;
    cache_wake_cancelled(api->graphs);
    cache_supervise(api->graphs);
    for (size_t i = 0; i < POOL_COUNT; i++) {
        call_expire_queued(api->pools[i]);
        pool_supervise(api->pools[i]);
    }
}

http_application router_application(service *api) {
    return (http_application){admit, handle, record, tick, api};
}
