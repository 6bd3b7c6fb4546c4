#include "server/daemon.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "server/api/router.h"
#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/log.h"
#include "server/base/system.h"
#include "server/base/writer.h"
#include "server/http/listener.h"

enum {
    HOUSEKEEPING_MS = 1000, /* how soon a file that another writes gets its prebuilds */
    DRAIN_POLL_MS = 5,      /* how soon after the last answer the daemon exits */
    DRAIN_GRACE_MS = 3000,  /* for a client that is still sending or reading */
};

typedef struct {
    const settings *chosen;
    uv_loop_t loop;
    uv_signal_t terminate, interrupt;
    uv_timer_t housekeeping, ending;
    double phase_ends_ms;
    service *api;
} process;

static void close_handles(process *self) {
    uv_close((uv_handle_t *)&self->housekeeping, NULL);
    uv_close((uv_handle_t *)&self->ending, NULL);
    /* Closing restores the signals' default, which must not end the process with another status. */
    uv_close((uv_handle_t *)&self->terminate, NULL);
    uv_close((uv_handle_t *)&self->interrupt, NULL);
    signal(SIGTERM, SIG_IGN);
    signal(SIGINT, SIG_IGN);
}

static void enter_next_phase(process *self) {
    service *api = self->api;
    if (api->phase == SERVICE_ABORTING) return;
    service_phase phase = ++api->phase;
    if (phase == SERVICE_LEAVING) {
        log_message(LOG_INFO, "stopping", "finishing the running requests");
        http_server_end_keep_alive(api->server);
        self->phase_ends_ms = clock_ms() + (double)self->chosen->shutdown_delay_ms;
    } else if (phase == SERVICE_DRAINING) {
        http_server_hurry(api->server, DRAIN_GRACE_MS);
        self->phase_ends_ms = clock_ms() + (double)self->chosen->drain_timeout_ms;
    } else {
        registry_cancel(api->envs);
    }
}

static void on_ending(uv_timer_t *ending) {
    process *self = ending->data;
    if (clock_ms() >= self->phase_ends_ms) enter_next_phase(self);
    if (self->api->phase < SERVICE_DRAINING || http_server_measure(self->api->server).admitted > 0)
        return;
    http_server_stop(self->api->server);
    close_handles(self);
}

/* Each further signal cuts the present phase short. */
static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    process *self = handle->data;
    enter_next_phase(self);
    if (self->api->phase == SERVICE_LEAVING && self->chosen->shutdown_delay_ms == 0)
        enter_next_phase(self);
    uv_timer_start(&self->ending, on_ending, DRAIN_POLL_MS, DRAIN_POLL_MS);
}

static void on_housekeeping(uv_timer_t *housekeeping) {
    process *self = housekeeping->data;
    log_flush();
    service_keep_house(self->api);
}

static void open_handles(process *self) {
    uv_timer_init(&self->loop, &self->housekeeping);
    uv_timer_init(&self->loop, &self->ending);
    uv_signal_init(&self->loop, &self->terminate);
    uv_signal_init(&self->loop, &self->interrupt);
    self->housekeeping.data = self->ending.data = self->terminate.data = self->interrupt.data =
        self;
    uv_signal_start(&self->terminate, on_signal, SIGTERM);
    uv_signal_start(&self->interrupt, on_signal, SIGINT);
    uv_timer_start(&self->housekeeping, on_housekeeping, HOUSEKEEPING_MS, HOUSEKEEPING_MS);
}

static void prepare_process(const limits *allowed) {
    /* A client that leaves, and a file size limit, are errors to handle. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    heap_set_bound(allowed->total_memory_mb * MEGABYTE, system_cores());
}

static void announce(const listener *socket, const settings *chosen) {
    if (!socket->loopback && !chosen->service.token_file)
        log_message(
            LOG_WARNING, "no_token",
            "listening on %s with no --token-file: anyone who can reach it can change the maps",
            socket->address);
    buffer line = {0};
    log_begin(&line, LOG_INFO, "listening");
    write_text(&line, "address", socket->address);
    write_text(&line, "version", RVGD_VERSION);
    write_number(&line, "workers", (double)chosen->service.workers);
    write_number(&line, "total_memory_mb", (double)chosen->service.allowed.total_memory_mb);
    log_end(&line);
}

static bool start(process *self, problem *why) {
    listener socket;
    if (!listener_open(self->chosen->listen, &socket, why)) return false;
    self->api = service_create(&self->chosen->service, why);
    heap_exempt_thread();
    if (!self->api) {
        close(socket.socket);
        return false;
    }
    self->api->server = http_server_start(
        &self->loop, socket.socket, &self->chosen->service.allowed, router_application(self->api));
    if (!self->api->server)
        return refuse(why, PROBLEM_INTERNAL_ERROR, "cannot start the HTTP server");
    announce(&socket, self->chosen);
    return true;
}

bool daemon_run(const settings *chosen) {
    prepare_process(&chosen->service.allowed);
    process self = {.chosen = chosen};
    int error = uv_loop_init(&self.loop);
    if (error) {
        fprintf(stderr, "rvgd: cannot start the event loop: %s\n", uv_strerror(error));
        return false;
    }
    open_handles(&self);
    problem why;
    bool started = start(&self, &why);
    if (!started) {
        fprintf(stderr, "rvgd: %s\n", why.detail);
        close_handles(&self);
    }
    uv_run(&self.loop, UV_RUN_DEFAULT);

    /* The workers end first, since one may still be returning from its last answer. */
    http_server *server = self.api ? self.api->server : NULL;
    service_free(self.api);
    http_server_free(server);
    uv_loop_close(&self.loop);
    if (started) log_message(LOG_INFO, "stopped", "no request is left");
    return started;
}
