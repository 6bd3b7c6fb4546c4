/* The table of routes, and the checks before a handler: origin, token, drain and queue. */
#ifndef RVGD_ROUTER_H
#define RVGD_ROUTER_H

#include "server/api/service.h"

http_application router_application(service *api);

#endif
