#include "server/http/server.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "server/base/clock.h"
#include "server/http/clients.h"
#include "server/http/pump.h"
#include "server/http/readers.h"
#include "server/http/transfer.h"

enum {
    TICK_MS = 10,    /* how late a waiting request may hear of its timeout */
    SWEEP_MS = 250,  /* how late a client's leaving or stalling may be seen */
    IDLE_FACTOR = 3, /* a kept-alive connection may rest this many client timeouts */
    /* A refused body up to this size is read to its end, which keeps the connection usable. */
    POLITE_BYTES = 1 << 16,
    CONNECTION_BYTES = 40 << 10, /* libmicrohttpd's buffer, and a request with a tiny body */
    SPARE_CONNECTIONS = 4096,    /* beyond --queue */
    SPARE_DESCRIPTORS = 64,      /* for files, the database and child processes */
};

typedef enum { AWAITING_HEADERS, RECEIVING, DISCARDING, PROMISED, SENDING } request_stage;

typedef struct {
    http_exchange exchange;
    http_server *server;
    client *peer;
    request_stage stage;
    bool admitted, has_nul, cut_short;
    size_t discarded; /* bytes of a refused body */
    answer_reader reading;
    list promise; /* in the server's promised */
    list answer;  /* in the server's answers */
} incoming;

struct http_server {
    http_application application;
    pump driver;
    client_set clients;
    reader_set readers;
    transfer_ledger ledger;
    double timeout_ms;
    double hurry_ms; /* the grace of http_server_hurry, or infinite */
    bool closing;
    http_statistics counts;
    list promised;
    uv_timer_t tick, sweep;

    uv_async_t answered;
    pthread_mutex_t lock; /* of answers */
    list answers;
};

static double deadline_in(const http_server *server, double ms) {
    return clock_ms() + fmin(ms, server->hurry_ms);
}

static void linger(incoming *request) {
    http_server *server = request->server;
    clients_linger(&server->clients, request->peer, server->timeout_ms);
}

/* ---- A request's stages ---- */

static void *on_request_line(void *context, const char *uri, struct MHD_Connection *connection) {
    http_server *server = context;
    client *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    incoming *request = peer ? calloc(1, sizeof *request) : NULL;
    if (!request) return NULL;
    request->server = server;
    request->peer = peer;
    peer->awaited = true;
    request->has_nul = uri && strstr(uri, "%00");
    peer->deadline_ms = deadline_in(server, server->timeout_ms);
    return request;
}

static enum MHD_Result send_response(incoming *request) {
    http_server *server = request->server;
    readers_add(&server->readers, &request->reading, request->peer, &request->exchange);
    const http_response *response = &request->exchange.response;
    double sending_ms =
        (double)(response->body.size + response->shared.size) / SLOWEST_BYTES_PER_MS;
    request->stage = SENDING;
    request->peer->awaited = false;
    request->peer->deadline_ms = deadline_in(server, server->timeout_ms + sending_ms);
    transfer_drop_body(&server->ledger, &request->exchange);
    server->application.record(server->application.context, &request->exchange);
    return transfer_send(&request->exchange, server->closing || request->cut_short);
}

static enum MHD_Result on_headers(incoming *request) {
    http_server *server = request->server;
    http_exchange *exchange = &request->exchange;
    size_t size = transfer_declared_size(exchange);
    request->peer->idle = false;
    const char *coding = http_header(exchange, "Transfer-Encoding");
    /* Where such a body ends is not known. */
    bool unframed = coding && strcasecmp(coding, "chunked") != 0;
    if (request->has_nul || unframed) {
        /* Decoded, a %00 would cut the path short, and name something else. */
        problem why;
        (void)refuse(&why, PROBLEM_INVALID_REQUEST, "%s",
                     unframed ? "the only Transfer-Encoding is chunked" : "a URL may not hold %00");
        http_respond_problem(exchange, &why);
    } else if (server->application.admit(server->application.context, exchange)) {
        request->admitted = transfer_check_size(&server->ledger, exchange, size);
    }
    server->counts.admitted += request->admitted;
    request->stage = request->admitted ? RECEIVING : DISCARDING;
    request->cut_short = !request->admitted && (size > POLITE_BYTES || unframed);
    return request->cut_short ? send_response(request) : MHD_YES;
}

/* False closes the connection. */
static bool on_body(incoming *request, const char *bytes, size_t size) {
    http_server *server = request->server;
    http_exchange *exchange = &request->exchange;
    if (isinf(server->hurry_ms)) client_earn_time(request->peer, size, server->timeout_ms);
    bool goes_on = request->stage == RECEIVING
                       ? transfer_receive(&server->ledger, exchange, bytes, size)
                       : (request->discarded += size) <= POLITE_BYTES;
    if (goes_on || request->stage == SENDING) return true;
    server->application.record(server->application.context, exchange);
    transfer_interrupt(exchange, request->peer->socket);
    linger(request);
    return false;
}

static void on_tick(uv_timer_t *tick) {
    http_server *server = OWNER(tick, http_server, tick);
    server->application.tick(server->application.context);
    if (server->counts.promised == 0) uv_timer_stop(tick);
}

static enum MHD_Result on_whole_request(incoming *request) {
    http_server *server = request->server;
    request->exchange.arrived_ms = clock_ms();
    if (server->application.handle(server->application.context, &request->exchange))
        return send_response(request);
    MHD_suspend_connection(request->exchange.connection);
    request->stage = PROMISED;
    request->peer->awaited = false;
    request->peer->deadline_ms = INFINITY;
    list_append(&server->promised, &request->promise);
    server->counts.promised++;
    if (!uv_is_active((uv_handle_t *)&server->tick))
        uv_timer_start(&server->tick, on_tick, TICK_MS, TICK_MS);
    return MHD_YES;
}

static enum MHD_Result on_progress(void *context, struct MHD_Connection *connection,
                                   const char *path, const char *method, const char *version,
                                   const char *bytes, size_t *size, void **state) {
    (void)version;
    http_server *server = context;
    incoming *request = *state;
    if (!request) return MHD_NO;
    if (request->stage == AWAITING_HEADERS) {
        transfer_begin(&server->ledger, &request->exchange, connection, method, path);
        return on_headers(request);
    }
    if (*size > 0) {
        bool goes_on = on_body(request, bytes, *size);
        *size = 0;
        return goes_on ? MHD_YES : MHD_NO;
    }
    if (request->stage == SENDING) return MHD_YES;
    return request->stage == RECEIVING ? on_whole_request(request) : send_response(request);
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode how) {
    (void)connection;
    http_server *server = context;
    incoming *request = *state;
    if (!request) return;
    *state = NULL;
    /* Its client left while it was promised, so the response was never asked for. */
    if (request->stage == PROMISED)
        server->application.record(server->application.context, &request->exchange);
    if (request->cut_short && how == MHD_REQUEST_TERMINATED_COMPLETED_OK) linger(request);
    request->peer->idle = true;
    request->peer->deadline_ms = clock_ms() + IDLE_FACTOR * server->timeout_ms;
    server->counts.admitted -= request->admitted;
    transfer_drop_body(&server->ledger, &request->exchange);
    readers_remove(&server->readers, &request->reading);
    http_clear_response(&request->exchange);
    free(request);
}

static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode what) {
    http_server *server = context;
    if (what == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *state = clients_add(&server->clients, socket, clock_ms() + server->timeout_ms);
    } else if (*state) {
        clients_remove(&server->clients, *state);
        pump_run_soon(&server->driver); /* or a full daemon would not listen again */
    }
}

/* ---- Answers from other threads ---- */

void http_server_answer(http_exchange *exchange) {
    incoming *request = OWNER(exchange, incoming, exchange);
    http_server *server = request->server;
    pthread_mutex_lock(&server->lock);
    list_append(&server->answers, &request->answer);
    pthread_mutex_unlock(&server->lock);
    uv_async_send(&server->answered);
}

static void on_answers(uv_async_t *answered) {
    http_server *server = OWNER(answered, http_server, answered);
    pthread_mutex_lock(&server->lock);
    LIST_EACH(link, &server->answers) {
        incoming *request = OWNER(link, incoming, answer);
        list_remove(&request->answer);
        list_remove(&request->promise);
        server->counts.promised--;
        MHD_resume_connection(request->exchange.connection);
    }
    pthread_mutex_unlock(&server->lock);
    pump_run(&server->driver);
}

static void on_sweep(uv_timer_t *sweep) {
    http_server *server = OWNER(sweep, http_server, sweep);
    /* libmicrohttpd does not watch a suspended connection. */
    LIST_EACH(link, &server->promised) {
        incoming *request = OWNER(link, incoming, promise);
        if (client_has_left(request->peer)) request->exchange.abandoned = true;
    }
    pump_run(&server->driver);
    clients_expire(&server->clients, clock_ms());
}

/* ---- Beginning and end ---- */

static size_t most_connections(const limits *allowed) {
    size_t wanted = 2 * allowed->queue + SPARE_CONNECTIONS;
    size_t affordable = memory_share(allowed, CONNECTIONS_SHARE) / CONNECTION_BYTES;
    if (wanted > affordable) wanted = affordable;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0) return wanted;
    rlim_t had = files.rlim_cur;
    files.rlim_cur = files.rlim_max;
    size_t open = setrlimit(RLIMIT_NOFILE, &files) == 0 ? files.rlim_max : had;
    open = open > 2 * (size_t)SPARE_DESCRIPTORS ? open - SPARE_DESCRIPTORS : open / 2;
    return wanted < open ? wanted : open;
}

http_server *http_server_start(uv_loop_t *loop, int socket, const limits *allowed,
                               http_application application) {
    http_server *server = malloc(sizeof *server);
    if (!server) return NULL;
    *server = (http_server){.application = application,
                            .timeout_ms = (double)allowed->client_timeout_ms,
                            .hurry_ms = INFINITY};
    clients_init(&server->clients, loop, most_connections(allowed));
    transfer_open_ledger(&server->ledger, allowed);
    list_init(&server->promised);
    readers_init(&server->readers, memory_share(allowed, ANSWERS_SHARE), server->timeout_ms);
    list_init(&server->answers);
    pthread_mutex_init(&server->lock, NULL);

    /* The library's own timeout is for a client that stops reading a long response. */
    unsigned silence_s = (unsigned)ceil(IDLE_FACTOR * server->timeout_ms / 1000);
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_progress, server,
        MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)server->clients.most, MHD_OPTION_CONNECTION_TIMEOUT, silence_s,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1, MHD_OPTION_URI_LOG_CALLBACK, on_request_line, server,
        MHD_OPTION_NOTIFY_COMPLETED, on_request_end, server, MHD_OPTION_NOTIFY_CONNECTION,
        on_connection, server, MHD_OPTION_END);
    if (!daemon || !pump_start(&server->driver, loop, daemon)) {
        if (daemon) MHD_stop_daemon(daemon);
        free(server);
        return NULL;
    }
    uv_async_init(loop, &server->answered, on_answers);
    uv_timer_init(loop, &server->tick);
    uv_timer_init(loop, &server->sweep);
    uv_timer_start(&server->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    return server;
}

http_statistics http_server_measure(const http_server *server) {
    http_statistics counts = server->counts;
    counts.connections = server->clients.count;
    return counts;
}

void http_server_end_keep_alive(http_server *server) {
    server->closing = true;
}

void http_server_hurry(http_server *server, double grace_ms) {
    server->hurry_ms = grace_ms;
    LIST_EACH(link, &server->clients.open) {
        client *peer = OWNER(link, client, link);
        if (isfinite(peer->deadline_ms))
            peer->deadline_ms = fmin(peer->deadline_ms, clock_ms() + grace_ms);
    }
}

void http_server_stop(http_server *server) {
    pump_stop(&server->driver);
    clients_expire(&server->clients, INFINITY);
    uv_close((uv_handle_t *)&server->answered, NULL);
    uv_close((uv_handle_t *)&server->tick, NULL);
    uv_close((uv_handle_t *)&server->sweep, NULL);
}

void http_server_free(http_server *server) {
    free(server);
}
