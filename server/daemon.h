/* The process's life: start-up, the event loop, signals, and the drain. */
#ifndef RVGD_DAEMON_H
#define RVGD_DAEMON_H

#include "server/settings.h"

/* Serves until SIGTERM or SIGINT. False, after saying why, if it could not start. */
bool daemon_run(const settings *chosen);

#endif
