/* Runs a libmicrohttpd daemon, in its external epoll mode, from a libuv loop. */
#ifndef RVGD_PUMP_H
#define RVGD_PUMP_H

#include <microhttpd.h>
#include <stdbool.h>
#include <uv.h>

typedef struct {
    struct MHD_Daemon *daemon;
    uv_poll_t readable;
    uv_idle_t again;
} pump;

bool pump_start(pump *driver, uv_loop_t *loop, struct MHD_Daemon *daemon);

/* Call after resuming a connection, and now and then for the daemon's own timeouts. */
void pump_run(pump *driver);

/* Runs the daemon on the loop's next turn. */
void pump_run_soon(pump *driver);

/* Stops the daemon. The loop must run once more before *driver is freed. */
void pump_stop(pump *driver);

#endif
