/* Moves bytes between sockets and an application, on one libuv loop. It knows no route. Only
 * http_server_answer may be called from another thread. */
#ifndef RVGD_SERVER_H
#define RVGD_SERVER_H

#include <uv.h>

#include "server/base/limits.h"
#include "server/http/exchange.h"

typedef struct http_server http_server;

/* Called on the loop's thread. */
typedef struct {
    /* The headers have come. False, with a response, refuses the request and discards its body. */
    bool (*admit)(void *context, http_exchange *exchange);
    /* The body has come. True has a response; false promises a call of http_server_answer. */
    bool (*handle)(void *context, http_exchange *exchange);
    /* The response is about to be sent. */
    void (*record)(void *context, const http_exchange *exchange);
    /* Every few milliseconds while an answer is promised. */
    void (*tick)(void *context);
    void *context;
} http_application;

/* Takes over the listening socket, and keeps allowed. NULL on failure. */
http_server *http_server_start(uv_loop_t *loop, int socket, const limits *allowed,
                               http_application application);

/* Sends the exchange's response. The caller must not touch the exchange again. */
void http_server_answer(http_exchange *exchange);

typedef struct {
    size_t connections;
    size_t admitted; /* requests whose responses are not yet wholly sent */
    size_t promised; /* those of them that the application holds */
} http_statistics;

http_statistics http_server_measure(const http_server *server);

/* From now on each response closes its connection. */
void http_server_end_keep_alive(http_server *server);

/* From now on no client gets more than grace_ms to finish sending or reading. */
void http_server_hurry(http_server *server, double grace_ms);

/* No answer may be promised. Closes the connections; the loop must run once more before the server
 * is freed. */
void http_server_stop(http_server *server);
void http_server_free(http_server *server); /* accepts NULL */

#endif
