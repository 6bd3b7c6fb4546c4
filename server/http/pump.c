#include "server/http/pump.h"

#include "server/base/list.h"

static void run_again(uv_idle_t *again) {
    pump_run(OWNER(again, pump, again));
}

void pump_run_soon(pump *driver) {
    if (driver->daemon) uv_idle_start(&driver->again, run_again);
}

void pump_run(pump *driver) {
    uv_idle_stop(&driver->again);
    MHD_run(driver->daemon);
    /* A wait of 0 means work that no descriptor will announce. */
    MHD_UNSIGNED_LONG_LONG wait_ms;
    if (MHD_get_timeout(driver->daemon, &wait_ms) == MHD_YES && wait_ms == 0) pump_run_soon(driver);
}

static void run_when_readable(uv_poll_t *readable, int status, int events) {
    (void)status;
    (void)events;
    pump_run(OWNER(readable, pump, readable));
}

bool pump_start(pump *driver, uv_loop_t *loop, struct MHD_Daemon *daemon) {
    const union MHD_DaemonInfo *info = MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_EPOLL_FD);
    if (!info || uv_poll_init(loop, &driver->readable, info->epoll_fd) != 0) return false;
    driver->daemon = daemon;
    uv_idle_init(loop, &driver->again);
    uv_poll_start(&driver->readable, UV_READABLE, run_when_readable);
    return true;
}

void pump_stop(pump *driver) {
    struct MHD_Daemon *daemon = driver->daemon;
    driver->daemon = NULL;
    uv_close((uv_handle_t *)&driver->readable, NULL);
    uv_close((uv_handle_t *)&driver->again, NULL);
    MHD_stop_daemon(daemon);
}
