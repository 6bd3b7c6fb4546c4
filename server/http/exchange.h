/* One HTTP request and its response. It belongs to one thread at a time. */
#ifndef RVGD_EXCHANGE_H
#define RVGD_EXCHANGE_H

#include <stdatomic.h>

#include "server/base/arena.h"
#include "server/base/buffer.h"
#include "server/base/problem.h"

enum { MOST_RESPONSE_HEADERS = 4 };

/* Bytes that stay their owner's, so that many clients can read one copy. */
typedef struct {
    const char *data;
    size_t size;
    void (*release)(void *owner); /* called once they are sent or dropped */
    void *owner;
} shared_body;

typedef struct {
    int status;
    const char *content_type; /* static; NULL with no body */
    buffer body;
    shared_body shared; /* sent in place of body, if it has data */
    problem_code code;  /* of an error */
    struct {
        const char *name; /* static */
        char value[128];
    } headers[MOST_RESPONSE_HEADERS];
    size_t header_count;
} http_response;

typedef struct {
    const char *method, *path;
    char id[65];       /* the client's X-Request-Id if it is plain, or else a new one */
    double began_ms;   /* on clock_ms: when the headers had come */
    double arrived_ms; /* when the body had */
    buffer body;
    atomic_bool abandoned; /* the client has gone */
    http_response response;
    const char *allowed_origin; /* a site whose pages may read the response (CORS), or NULL */
    /* The application's own. */
    const void *route;
    char subject[104];
    atomic_bool displaced; /* its work must stop, to be started again later */

    struct MHD_Connection *connection;
} http_exchange;

/* NULL if it was not sent. */
const char *http_header(const http_exchange *exchange, const char *name);

/* All the lines of a header that is a list, joined; NULL if there is none. False without memory. */
bool http_header_list(const http_exchange *exchange, const char *name, arena *memory,
                      const char **values);

/* Calls visit with each parameter of the query string. value is "" where there is no '='. */
typedef void http_visitor(void *context, const char *key, const char *value);
void http_each_parameter(const http_exchange *exchange, http_visitor *visit, void *context);

/* value must be fit for a header. */
void http_add_header(http_exchange *exchange, const char *name, const char *value);

/* Gives the buffer to write the body in. */
buffer *http_respond(http_exchange *exchange, int status, const char *content_type);

void http_clear_response(http_exchange *exchange);

/* Replaces the response with an RFC 9457 problem. */
void http_respond_problem(http_exchange *exchange, const problem *why);

#endif
