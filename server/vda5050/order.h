/* A planned trajectory as a VDA 5050 order. */
#ifndef RVGD_VDA5050_ORDER_H
#define RVGD_VDA5050_ORDER_H

#include <time.h>

#include "core/rvg.h"
#include "server/base/buffer.h"
#include "server/vda5050/version.h"

/* What the client says of the order. Every string is UTF-8. */
typedef struct {
    const vda5050_version *version;
    const char *manufacturer, *serial_number, *order_id, *map_id;
    uint32_t header_id, order_update_id;
    const char *first_node_id; /* or NULL */
    uint32_t first_sequence_id;
    double base_length; /* infinite if all is released */
    double deviation_xy, deviation_theta;
    bool has_trajectory, trajectory; /* whether it says that the robot follows NURBS, and what */
} vda5050_options;

/* Whether edges may be arcs. If not, the path must be planned with turn_on_spot. */
bool vda5050_has_arcs(const vda5050_options *options, rvg_drive_type drive);

typedef struct {
    const vda5050_options *options;
    const rvg_trip *trip; /* its stops are not read */
    const rvg_trajectory *trajectory;
    struct timespec time; /* since the Unix epoch */
    size_t most_bytes;
} vda5050_order;

/* Writes the order as the member `key`, and counts its edges of no length. After a failure, out
 * holds a part of it: RVG_OVER_BUDGET past most_bytes, RVG_CANCELLED, RVG_NO_MEMORY, or
 * RVG_UNDRIVABLE for a step that no edge can describe. */
rvg_status vda5050_write(buffer *out, const char *key, const vda5050_order *order,
                         size_t *empty_edges);

#endif
