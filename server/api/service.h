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

/* Where a request runs. Each kind has a pool of its own, so none can starve another. */
typedef enum {
    ON_QUICK, /* plans and checks */
    ON_BULK,  /* matrices, pictures and large bodies, at a lower priority */
    ON_FILES, /* whatever may wait for the folder, at a lower priority too */
    POOL_COUNT,
    ON_LOOP, /* no pool, so it answers under any load */
} thread_kind;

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
    pool *pools[POOL_COUNT];
    _Atomic service_phase phase;
    bool starting;

    pool *housekeeper;
    task housekeeping;
    atomic_bool keeping_house;
    double next_refresh_ms;
    size_t heap_refusals; /* at the last housekeeping */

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

/* Of all the pools together. */
pool_load service_measure_load(const service *api);
void service_refuse_full_queue(const service *api, problem *why);

#endif
