/* An exchange on the wire: taking in its headers and body, and sending its response. */
#ifndef RVGD_TRANSFER_H
#define RVGD_TRANSFER_H

#include <microhttpd.h>

#include "server/base/limits.h"
#include "server/http/exchange.h"

/* Shared by all the requests of a server. */
typedef struct {
    const limits *allowed;
    size_t small_bytes, large_bytes; /* in the bodies now held */
    uint64_t next_id;
} transfer_ledger;

void transfer_open_ledger(transfer_ledger *ledger, const limits *allowed);

/* Fills in a zeroed exchange. */
void transfer_begin(transfer_ledger *ledger, http_exchange *exchange,
                    struct MHD_Connection *connection, const char *method, const char *path);

/* The Content-Length; 0 with none. */
size_t transfer_declared_size(const http_exchange *exchange);

/* These are false after refusing the body with a response. */
bool transfer_check_size(const transfer_ledger *ledger, http_exchange *exchange, size_t size);
bool transfer_receive(transfer_ledger *ledger, http_exchange *exchange, const char *bytes,
                      size_t size);

void transfer_drop_body(transfer_ledger *ledger, http_exchange *exchange);

/* Queues the response, which must last until the request has ended. */
enum MHD_Result transfer_send(http_exchange *exchange, bool close);

/* Writes a short response straight to the socket, since libmicrohttpd cannot answer in the middle
 * of a body. The connection must then be closed. */
void transfer_interrupt(const http_exchange *exchange, int socket);

#endif
