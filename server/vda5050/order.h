/* A path as a VDA 5050 order. */
#ifndef RVGD_VDA5050_ORDER_H
#define RVGD_VDA5050_ORDER_H

#include <jansson.h>
#include <stdbool.h>
#include <time.h>

#include "core/rvg.h"

/* For messages. */
#define VDA5050_VERSIONS "2.1.0 and 3.0.0"

/* Every string is UTF-8, and none is NULL. */
typedef struct {
    const char *version, *manufacturer, *serial_number, *order_id, *map_id;
    json_int_t header_id, order_update_id;
    struct timespec time; /* since the Unix epoch */
} vda5050_options;

bool vda5050_supports(const char *version);

/* An order with the path's own motion: edges at a fixed heading, and turns on nodes. The caller
 * releases *order. RVG_BAD_ARGUMENT for an unsupported version, an empty path, or a step that both
 * translates and turns (plan with turn_on_spot); otherwise RVG_OK or RVG_NO_MEMORY. */
rvg_status vda5050_order(const vda5050_options *options, const rvg_path *path, json_t **order);

#endif
