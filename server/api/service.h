/* All that the handlers share: environments, graphs and threads. */
#ifndef RVGD_SERVICE_H
#define RVGD_SERVICE_H

#include "server/api/origin.h"
#include "server/api/token.h"
#include "server/api/traffic.h"
#include "server/base/pool.h"
#include "server/environment/registry.h"
#include "server/graphs/cache.h"
#include "server/http/server.h"

typedef struct {
    const char *environments, *db;
    const char *token_file; /* or NULL */
    origin_list origins;
    size_t workers, build_threads;
    limits allowed;
} service_settings;

/* In order. */
typedef enum {
    SERVICE_SERVING,
    SERVICE_LEAVING,  /* not ready, but still serving, until a proxy has noticed */
    SERVICE_DRAINING, /* refusing new requests */
    SERVICE_ABORTING, /* cancelling the running ones */
} service_phase;

typedef struct {
    const service_settings *settings;
    const limits *allowed;
    token secret;
    registry *envs;
    graph_store *store;
    graph_cache *graphs;
    /* Plans have the first to themselves. Matrices, uploads and pictures run on the second, at a
     * lower priority. */
    pool *quick, *bulk;
    _Atomic service_phase phase;
    bool starting;
    task chores;
    atomic_bool doing_chores;

    /* For the loop's thread. */
    http_server *server;
    traffic seen;
} service;

/* Reads the environments and orders their prebuilds. Keeps settings. NULL after setting *why. */
service *service_create(const service_settings *settings, problem *why);
void service_free(service *api); /* accepts NULL */

/* Has the folder read again in the background, so that files which others write get their
 * prebuilds with no request for them. */
void service_keep_house(service *api);

/* Lets go of the graphs of maps that were replaced or deleted. */
void service_prune(service *api);

#endif
