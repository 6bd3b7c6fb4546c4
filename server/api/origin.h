/* Which web pages may call the daemon. A browser names the calling page's site in Origin. */
#ifndef RVGD_ORIGIN_H
#define RVGD_ORIGIN_H

#include "server/http/exchange.h"

enum { MOST_ORIGINS = 64, ORIGIN_SIZE = 288 /* a DNS name, a scheme and a port */ };

/* As a browser writes it: in lower case, with no default port and no slash at the end. */
typedef struct {
    char text[ORIGIN_SIZE];
} web_origin;

/* Starts zeroed. */
typedef struct {
    web_origin items[MOST_ORIGINS];
    size_t count;
} origin_list;

/* Adds origins that commas or spaces part. Each is SCHEME://HOST[:PORT], "null" or "*". */
bool origin_list_add(origin_list *allowed, const char *text, problem *why);

/* Admits a request with no Origin, or from the daemon's own pages, or from an allowed site; for the
 * last it sets exchange->allowed_origin. */
bool origin_check(const origin_list *allowed, bool has_token, http_exchange *exchange,
                  problem *why);

/* True with a response if the request is an allowed site's CORS preflight. */
bool origin_answer_preflight(http_exchange *exchange);

#endif
