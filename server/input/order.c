#include "server/input/order.h"

#include <math.h>
#include <string.h>

/* Radians: pi as the published schemas round it. */
#define MOST_DEVIATION_THETA 3.141592654

/* Sequence ids have 32 bits. This leaves half of them for the order's own nodes and edges. */
#define MOST_FIRST_SEQUENCE_ID (INT32_MAX - 1)

/* What the standard allows in a serial number, and recommends for ids. */
#define ID_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.:-"

static bool read_id(const field *order, const char *key, const char **id) {
    field member = field_member(order, key);
    if (!read_text(&member, id)) return false;
    if (!**id) field_warn(&member, "is empty, which a robot may reject or take for none");
    return true;
}

static bool read_count(const field *order, const char *key, double most, uint32_t *count) {
    field member = field_member(order, key);
    double number = 0;
    if (member.value && !read_whole(&member, 0, most, &number)) return false;
    *count = (uint32_t)number;
    return true;
}

static bool read_optional_size(const field *order, const char *key, double most, double *size) {
    field member = field_member(order, key);
    return !member.value || read_number(&member, 0, most, size);
}

static bool read_version(const field *at, vda5050_options *order) {
    field version = field_member(at, "version");
    const char *name;
    if (!read_text(&version, &name)) return false;
    order->version = vda5050_find_version(name);
    return order->version ||
           field_refuse(&version, "\"%.40s\" is not supported; rvgd writes " VDA5050_VERSIONS,
                        name);
}

/* The manufacturer and the serial number are levels of the robot's MQTT topics. */
static void warn_of_topic(const field *at, const vda5050_options *order) {
    field serial = field_member(at, "serialNumber"),
          manufacturer = field_member(at, "manufacturer");
    if (order->serial_number[strspn(order->serial_number, ID_CHARACTERS)])
        field_warn(&serial, "may hold only A-Z, a-z, 0-9, '_', '.', ':' and '-', because it is "
                            "part of the robot's MQTT topics");
    if (strpbrk(order->manufacturer, "/+#$"))
        field_warn(
            &manufacturer,
            "holds '/', '+', '#' or '$', which mean something else in the robot's MQTT topics");
}

static bool read_first_node(const field *at, vda5050_options *order) {
    field id = field_member(at, "firstNodeId"), sequence = field_member(at, "firstSequenceId");
    field update = field_member(at, "orderUpdateId");
    if ((id.value && !read_text(&id, &order->first_node_id)) ||
        !read_count(at, sequence.key, MOST_FIRST_SEQUENCE_ID, &order->first_sequence_id))
        return false;
    if (id.value && !order->first_node_id[0]) return field_refuse(&id, "cannot be empty");
    if (order->first_sequence_id % 2)
        return field_refuse(&sequence, "must be even, as a node's is; edges have the odd ones");
    if (order->order_update_id > 0 && !(id.value && sequence.value))
        field_warn(&update,
                   "makes this an update, which a robot rejects unless it starts at the last base "
                   "node of the order before; give that node's firstNodeId and firstSequenceId");
    if (order->order_update_id == 0 && order->first_sequence_id > 0)
        field_warn(&sequence,
                   "is not 0, where a new order starts; an update needs a higher orderUpdateId");
    return true;
}

bool read_order(const field *at, vda5050_options *order) {
    static const char *const known[] = {"version",
                                        "manufacturer",
                                        "serialNumber",
                                        "orderId",
                                        "mapId",
                                        "headerId",
                                        "orderUpdateId",
                                        "firstNodeId",
                                        "firstSequenceId",
                                        "baseLength",
                                        "allowedDeviationXY",
                                        "allowedDeviationTheta",
                                        "trajectory",
                                        NULL};
    field trajectory = field_member(at, "trajectory");
    order->has_trajectory = trajectory.value != NULL;
    order->base_length = INFINITY;
    if (!read_object(at, known, NULL) || !read_version(at, order) ||
        !read_id(at, "manufacturer", &order->manufacturer) ||
        !read_id(at, "serialNumber", &order->serial_number) ||
        !read_id(at, "orderId", &order->order_id) || !read_id(at, "mapId", &order->map_id))
        return false;
    warn_of_topic(at, order);
    return read_count(at, "headerId", UINT32_MAX, &order->header_id) &&
           read_count(at, "orderUpdateId", UINT32_MAX, &order->order_update_id) &&
           read_first_node(at, order) &&
           read_optional_size(at, "baseLength", RVG_MAX_COORDINATE, &order->base_length) &&
           read_optional_size(at, "allowedDeviationXY", RVG_MAX_COORDINATE, &order->deviation_xy) &&
           read_optional_size(at, "allowedDeviationTheta", MOST_DEVIATION_THETA,
                              &order->deviation_theta) &&
           (!trajectory.value || read_bool(&trajectory, &order->trajectory));
}
