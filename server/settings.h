/* The daemon's flags and their variables. */
#ifndef RVGD_SETTINGS_H
#define RVGD_SETTINGS_H

#include "server/api/service.h"

typedef struct {
    const char *listen;
    size_t shutdown_delay_ms, drain_timeout_ms;
    service_settings service;
} settings;

typedef enum { SETTINGS_READ, SETTINGS_PRINTED_HELP, SETTINGS_REFUSED } settings_outcome;

/* Prints the help, the version or what is wrong. *chosen points into argv and the environment. */
settings_outcome settings_read(int argc, char **argv, settings *chosen);

#endif
