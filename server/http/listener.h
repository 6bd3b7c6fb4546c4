/* The listening socket. */
#ifndef RVGD_LISTENER_H
#define RVGD_LISTENER_H

#include "server/base/problem.h"

/* The most that the kernel queues for a client that does not read. Its own limit is megabytes,
 * which count toward a container's memory. */
enum { UNSENT_BYTES = 1 << 17 };

typedef struct {
    int socket;
    char address[80]; /* HOST:PORT as bound, which tells the port that 0 chose */
    bool loopback;
} listener;

/* address is HOST:PORT, [IPV6]:PORT, :PORT for every interface, or PORT for loopback. */
bool listener_open(const char *address, listener *opened, problem *why);

#endif
