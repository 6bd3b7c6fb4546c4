/* The open connections, each with a deadline. libmicrohttpd times only silence, so alone it would
 * wait for ever on a client that trickles. For the loop's thread. */
#ifndef RVGD_CLIENTS_H
#define RVGD_CLIENTS_H

#include <uv.h>

#include "server/base/list.h"

enum { SLOWEST_BYTES_PER_MS = 8 }; /* a body that moves slower runs out of time */

typedef struct {
    list link;
    int socket;
    double deadline_ms; /* on clock_ms; infinite while the client waits for us */
    bool idle;          /* no request has all its headers */
    bool awaited;       /* it is new, or has sent a part of a request */
} client;

typedef struct {
    uv_loop_t *loop;
    list open, lingering;
    size_t count, most; /* of both lists together */
} client_set;

void clients_init(client_set *clients, uv_loop_t *loop, size_t most);

/* When the set is nearly full, this hangs up on the idle client whose deadline is nearest. NULL
 * without memory. */
client *clients_add(client_set *clients, int socket, double deadline_ms);
void clients_remove(client_set *clients, client *gone);

/* Hangs up on every client whose deadline has passed, or that left while it was awaited. */
void clients_expire(client_set *clients, double now_ms);

/* Makes libmicrohttpd see the connection as closed. */
void client_hang_up(client *peer);
bool client_has_left(const client *peer);

/* Moves the deadline on for bytes that have come, to at most timeout_ms from now. */
void client_earn_time(client *peer, size_t bytes, double timeout_ms);

/* Closing a socket that has unread bytes resets the connection, and a client that is still sending
 * then never reads our refusal. So this keeps the socket open, and discards what comes, until the
 * client closes it, stalls, or has gone on for many times timeout_ms. */
void clients_linger(client_set *clients, const client *peer, double timeout_ms);

#endif
