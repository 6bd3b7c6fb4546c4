/* The clients that are reading large answers, which share one bound on memory. For the loop's
 * thread. */
#ifndef RVGD_READERS_H
#define RVGD_READERS_H

#include "server/http/clients.h"
#include "server/http/exchange.h"

typedef struct {
    list all; /* the oldest first */
    size_t bytes, most_bytes;
    double patience_ms;
} reader_set;

/* Starts zeroed. */
typedef struct {
    list link;
    client *peer;
    size_t bytes; /* 0 while it is in no set */
    double since_ms;
} answer_reader;

void readers_init(reader_set *readers, size_t most_bytes, double patience_ms);

/* Counts the exchange's response, if it is large. To make room this hangs up on clients that have
 * been reading for longer than patience_ms; if that is not enough, the response becomes a 503. */
void readers_add(reader_set *readers, answer_reader *added, client *peer, http_exchange *exchange);
void readers_remove(reader_set *readers, answer_reader *gone);

#endif
