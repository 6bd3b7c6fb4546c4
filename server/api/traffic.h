/* Counts and times the answered requests, and logs each. For the loop's thread. */
#ifndef RVGD_TRAFFIC_H
#define RVGD_TRAFFIC_H

#include "server/http/exchange.h"

/* More than there are routes, and statuses that the API uses: an unused row ends each table. */
enum { MOST_ROUTES = 48, MOST_STATUSES = 24, LATENCY_BUCKETS = 16 };

typedef struct {
    const char *method, *route; /* static, so that no client's text becomes a label */
    struct {
        int status;
        size_t count;
    } statuses[MOST_STATUSES];
    size_t latencies[LATENCY_BUCKETS];
    double seconds;
} route_traffic;

/* Starts zeroed. */
typedef struct {
    route_traffic routes[MOST_ROUTES];
    size_t errors[PROBLEM_COUNT];
} traffic;

void traffic_record(traffic *seen, const char *method, const char *route,
                    const http_exchange *exchange);

/* In the Prometheus text format. */
void traffic_write(const traffic *seen, buffer *out);
void write_metric_header(buffer *out, const char *name, const char *type, const char *help);

#endif
