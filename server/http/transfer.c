#include "server/http/transfer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "server/base/clock.h"
#include "server/base/heap.h"

/* Large bodies and small ones have a share of memory each, so that uploads cannot crowd out plans.
 * A tiny one counts as part of its connection, and is always taken. */
enum { SMALL_BODY_BYTES = 1 << 16, TINY_BODY_BYTES = 1 << 11 };

void transfer_open_ledger(transfer_ledger *ledger, const limits *allowed) {
    *ledger = (transfer_ledger){.allowed = allowed};
    if (getrandom(&ledger->next_id, sizeof ledger->next_id, GRND_NONBLOCK) < 0)
        ledger->next_id = (uint64_t)(clock_wall_ms() * 1e6);
}

static bool is_plain_id(const char *id, size_t size) {
    size_t length =
        strspn(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._:-");
    return length > 0 && length < size && !id[length];
}

/* A client may send the whole URL, as it would to a proxy (RFC 9112, section 3.2.2). */
static const char *path_of(const char *target) {
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0)
        return target;
    const char *path = strchr(strchr(target, '/') + 2, '/');
    return path ? path : "/";
}

void transfer_begin(transfer_ledger *ledger, http_exchange *exchange,
                    struct MHD_Connection *connection, const char *method, const char *path) {
    exchange->connection = connection;
    exchange->method = method;
    exchange->path = path_of(path);
    exchange->began_ms = clock_ms();
    const char *id = http_header(exchange, "X-Request-Id");
    if (id && is_plain_id(id, sizeof exchange->id))
        snprintf(exchange->id, sizeof exchange->id, "%s", id);
    else
        snprintf(exchange->id, sizeof exchange->id, "%016" PRIx64, ledger->next_id++);
}

size_t transfer_declared_size(const http_exchange *exchange) {
    const char *length = http_header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

/* The loop's thread is exempt from the heap's bound, so it looks for itself. */
static bool has_room(const transfer_ledger *ledger, size_t held, size_t size) {
    if (size <= TINY_BODY_BYTES) return true;
    bool is_large = size > SMALL_BODY_BYTES;
    size_t others = is_large ? ledger->large_bytes : ledger->small_bytes;
    if (is_large == (held > SMALL_BODY_BYTES)) others -= held;
    size_t most = memory_share(ledger->allowed, is_large ? LARGE_BODIES_SHARE : SMALL_BODIES_SHARE);
    return (others == 0 || others + size <= most) && (!is_large || size <= heap_room());
}

static size_t *account_of(transfer_ledger *ledger, const buffer *body) {
    return body->size > SMALL_BODY_BYTES ? &ledger->large_bytes : &ledger->small_bytes;
}

bool transfer_check_size(const transfer_ledger *ledger, http_exchange *exchange, size_t size) {
    size_t most_mb = ledger->allowed->max_body_mb;
    problem why;
    if (size > most_mb * MEGABYTE)
        (void)refuse_limit(&why, "--max-body-mb", "", "the body is larger than --max-body-mb (%zu)",
                           most_mb);
    else if (!has_room(ledger, exchange->body.size, size))
        (void)refuse(&why, PROBLEM_OVERLOADED,
                     "other requests take the memory for this body; try again shortly");
    else
        return true;
    http_respond_problem(exchange, &why);
    return false;
}

void transfer_drop_body(transfer_ledger *ledger, http_exchange *exchange) {
    *account_of(ledger, &exchange->body) -= exchange->body.size;
    buffer_free(&exchange->body);
}

static void respond_no_memory(http_exchange *exchange) {
    problem why;
    (void)refuse_no_memory(&why);
    http_respond_problem(exchange, &why);
}

bool transfer_receive(transfer_ledger *ledger, http_exchange *exchange, const char *bytes,
                      size_t size) {
    if (!transfer_check_size(ledger, exchange, exchange->body.size + size)) return false;
    *account_of(ledger, &exchange->body) -= exchange->body.size;
    buffer_add(&exchange->body, bytes, size);
    *account_of(ledger, &exchange->body) += exchange->body.size;
    if (exchange->body.failed) respond_no_memory(exchange);
    return !exchange->body.failed;
}

static void visit_headers(const http_exchange *exchange, bool close, http_visitor *visit,
                          void *context) {
    const http_response *response = &exchange->response;
    if (response->content_type) visit(context, "Content-Type", response->content_type);
    visit(context, "X-Request-Id", exchange->id);
    visit(context, "X-Content-Type-Options", "nosniff");
    visit(context, "Vary", "Origin");
    if (exchange->allowed_origin) {
        visit(context, "Access-Control-Allow-Origin", exchange->allowed_origin);
        visit(context, "Access-Control-Expose-Headers", "ETag, Retry-After, X-Request-Id");
    }
    for (size_t i = 0; i < response->header_count; i++)
        visit(context, response->headers[i].name, response->headers[i].value);
    if (close) visit(context, "Connection", "close");
}

static void add_header(void *wire, const char *name, const char *value) {
    MHD_add_response_header(wire, name, value);
}

enum MHD_Result transfer_send(http_exchange *exchange, bool close) {
    http_response *response = &exchange->response;
    if (response->body.failed) respond_no_memory(exchange);
    if (response->body.failed) return MHD_NO;
    /* The body stays the exchange's, which ends only after the last byte is sent. */
    bool is_shared = response->shared.data != NULL;
    struct MHD_Response *wire = MHD_create_response_from_buffer(
        is_shared ? response->shared.size : response->body.size,
        is_shared ? (void *)response->shared.data : response->body.data, MHD_RESPMEM_PERSISTENT);
    if (!wire) return MHD_NO;
    visit_headers(exchange, close, add_header, wire);
    enum MHD_Result queued =
        MHD_queue_response(exchange->connection, (unsigned)response->status, wire);
    MHD_destroy_response(wire);
    return queued;
}

static void print_header(void *out, const char *name, const char *value) {
    buffer_format(out, "%s: %s\r\n", name, value);
}

void transfer_interrupt(const http_exchange *exchange, int socket) {
    const http_response *response = &exchange->response;
    buffer out = {0};
    buffer_format(&out, "HTTP/1.1 %d %s\r\nContent-Length: %zu\r\n", response->status,
                  MHD_get_reason_phrase_for((unsigned)response->status), response->body.size);
    visit_headers(exchange, true, print_header, &out);
    buffer_text(&out, "\r\n");
    buffer_add(&out, response->body.data, response->body.size);
    if (!out.failed) send(socket, out.data, out.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    buffer_free(&out);
}
