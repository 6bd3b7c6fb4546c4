#include "server/http/transfer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "server/base/clock.h"

/* All bodies together may take this many times --max-body-mb, and small ones a share beyond that,
 * so that uploads cannot crowd out plans. */
enum { LARGE_BODIES = 4, SMALL_BODY_BYTES = 1 << 16, SMALL_BODIES_MB = 64 };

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

void transfer_begin(transfer_ledger *ledger, http_exchange *exchange,
                    struct MHD_Connection *connection, const char *method, const char *path) {
    exchange->connection = connection;
    exchange->method = method;
    exchange->path = path;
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

bool transfer_check_size(const transfer_ledger *ledger, http_exchange *exchange, size_t size) {
    size_t most_mb = ledger->allowed->max_body_mb;
    size_t shared_mb =
        (LARGE_BODIES * most_mb > SMALL_BODIES_MB ? LARGE_BODIES * most_mb : SMALL_BODIES_MB) +
        (size <= SMALL_BODY_BYTES ? SMALL_BODIES_MB : 0);
    problem why;
    if (size > most_mb * MEGABYTE)
        (void)refuse_limit(&why, "--max-body-mb", "", "the body is larger than --max-body-mb (%zu)",
                           most_mb);
    else if (ledger->body_bytes - exchange->body.size + size > shared_mb * MEGABYTE)
        (void)refuse(&why, PROBLEM_OVERLOADED,
                     "other large bodies are being read; try again shortly");
    else
        return true;
    http_respond_problem(exchange, &why);
    return false;
}

void transfer_drop_body(transfer_ledger *ledger, http_exchange *exchange) {
    ledger->body_bytes -= exchange->body.size;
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
    buffer_add(&exchange->body, bytes, size);
    if (exchange->body.failed)
        respond_no_memory(exchange);
    else
        ledger->body_bytes += size;
    return !exchange->body.failed;
}

enum MHD_Result transfer_send(http_exchange *exchange, bool close) {
    http_response *response = &exchange->response;
    if (response->body.failed) respond_no_memory(exchange);
    if (response->body.failed) return MHD_NO;
    struct MHD_Response *wire = MHD_create_response_from_buffer_with_free_callback(
        response->body.size, response->body.data, free);
    if (!wire) return MHD_NO;
    response->body = (buffer){0};

    if (response->content_type)
        MHD_add_response_header(wire, "Content-Type", response->content_type);
    MHD_add_response_header(wire, "X-Request-Id", exchange->id);
    MHD_add_response_header(wire, "X-Content-Type-Options", "nosniff");
    for (size_t i = 0; i < response->header_count; i++)
        MHD_add_response_header(wire, response->headers[i].name, response->headers[i].value);
    if (close) MHD_add_response_header(wire, "Connection", "close");
    enum MHD_Result queued =
        MHD_queue_response(exchange->connection, (unsigned)response->status, wire);
    MHD_destroy_response(wire);
    return queued;
}
