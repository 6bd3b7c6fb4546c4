#include "server/http/clients.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/base/clock.h"

enum { LINGER_TIMEOUTS = 30 }; /* the longest that a refused body is read, in client timeouts */

typedef struct {
    client peer;
    double timeout_ms, last_ms;
    client_set *owner;
    uv_poll_t readable;
} lingerer;

void clients_init(client_set *clients, uv_loop_t *loop, size_t most) {
    *clients = (client_set){.loop = loop, .most = most};
    list_init(&clients->open);
    list_init(&clients->lingering);
}

void client_hang_up(client *peer) {
    shutdown(peer->socket, SHUT_RDWR);
    peer->deadline_ms = INFINITY;
    peer->idle = false;
}

bool client_has_left(const client *peer) {
    struct pollfd state = {.fd = peer->socket, .events = POLLRDHUP};
    return poll(&state, 1, 0) > 0;
}

void client_earn_time(client *peer, size_t bytes, double timeout_ms) {
    double earned = peer->deadline_ms + (double)bytes / SLOWEST_BYTES_PER_MS;
    peer->deadline_ms = fmin(earned, clock_ms() + timeout_ms);
}

static void make_room(client_set *clients) {
    client *first = NULL;
    LIST_EACH(link, &clients->open) {
        client *peer = OWNER(link, client, link);
        if (peer->idle && (!first || peer->deadline_ms < first->deadline_ms)) first = peer;
    }
    if (first) client_hang_up(first);
}

client *clients_add(client_set *clients, int socket, double deadline_ms) {
    if (clients->count + 1 >= clients->most) make_room(clients);
    client *peer = malloc(sizeof *peer);
    if (!peer) return NULL;
    *peer = (client){.socket = socket, .deadline_ms = deadline_ms, .idle = true, .awaited = true};
    list_append(&clients->open, &peer->link);
    clients->count++;
    return peer;
}

void clients_remove(client_set *clients, client *gone) {
    list_remove(&gone->link);
    clients->count--;
    free(gone);
}

static void free_lingerer(uv_handle_t *handle) {
    lingerer *kept = OWNER(handle, lingerer, readable);
    close(kept->peer.socket);
    free(kept);
}

static void stop_lingering(lingerer *kept) {
    list_remove(&kept->peer.link);
    kept->owner->count--;
    uv_close((uv_handle_t *)&kept->readable, free_lingerer);
}

static void discard_input(uv_poll_t *readable, int status, int events) {
    (void)events;
    static char sink[1 << 18];
    lingerer *kept = OWNER(readable, lingerer, readable);
    ssize_t got = recv(kept->peer.socket, sink, sizeof sink, MSG_DONTWAIT);
    if (status < 0 || got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
        stop_lingering(kept);
    else if (got > 0 && clock_ms() < kept->last_ms)
        client_earn_time(&kept->peer, (size_t)got, kept->timeout_ms);
}

void clients_linger(client_set *clients, const client *peer, double timeout_ms) {
    lingerer *kept = clients->count < clients->most ? malloc(sizeof *kept) : NULL;
    if (!kept) return;
    int socket = fcntl(peer->socket, F_DUPFD_CLOEXEC, 0);
    *kept = (lingerer){.peer = {.socket = socket, .deadline_ms = clock_ms() + timeout_ms},
                       .timeout_ms = timeout_ms,
                       .last_ms = clock_ms() + LINGER_TIMEOUTS * timeout_ms,
                       .owner = clients};
    if (socket < 0 || uv_poll_init(clients->loop, &kept->readable, socket) != 0) {
        if (socket >= 0) close(socket);
        free(kept);
        return;
    }
    list_append(&clients->lingering, &kept->peer.link);
    clients->count++;
    uv_poll_start(&kept->readable, UV_READABLE, discard_input);
}

/* libmicrohttpd misses the end of a stream that comes together with its last bytes. */
static bool has_no_more(const client *peer) {
    char next;
    return recv(peer->socket, &next, 1, MSG_PEEK | MSG_DONTWAIT) == 0;
}

void clients_expire(client_set *clients, double now_ms) {
    LIST_EACH(link, &clients->open) {
        client *peer = OWNER(link, client, link);
        if (peer->deadline_ms <= now_ms || (peer->awaited && has_no_more(peer)))
            client_hang_up(peer);
    }
    LIST_EACH(link, &clients->lingering) {
        lingerer *kept = OWNER(link, lingerer, peer.link);
        if (kept->peer.deadline_ms <= now_ms) stop_lingering(kept);
    }
}
