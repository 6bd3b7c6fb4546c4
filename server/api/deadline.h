/* A request's deadline before any worker has read it, so that a timeout holds in the queue too. */
#ifndef RVGD_DEADLINE_H
#define RVGD_DEADLINE_H

#include "server/environment/registry.h"
#include "server/http/exchange.h"

/* On clock_ms. It only searches the body's text, which is quick enough for the loop's thread; the
 * handler sets the true deadline once it has parsed the body. */
double deadline_guess(registry *envs, const http_exchange *exchange);

#endif
