#include "server/vda5050/order.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* An order gives headings, not directions of turn, so a robot turns the short way. Staying well
 * under pi leaves no doubt which way that is, even with an error in its own heading. */
#define MOST_TURN (0.75 * M_PI)
#define SAME_HEADING 1e-9

/* What the versions say differently. */
typedef struct {
    const char *version;
    const char *fixed_heading_key; /* tells the robot to turn before an edge, and not on it */
    bool fixed_heading_value;
    bool edges_name_nodes;
    bool deviation_is_ellipse;
    int second_decimals;
} dialect;

static const dialect dialects[] = {
    {"2.1.0", "rotationAllowed", false, true, false, 2},
    {"3.0.0", "reachOrientationBeforeEntering", true, false, true, 3},
};

typedef struct {
    const dialect *dialect;
    const char *map_id;
    json_t *nodes, *edges;
} order_parts;

static const dialect *find_dialect(const char *version) {
    for (size_t i = 0; i < sizeof dialects / sizeof *dialects; i++)
        if (strcmp(version, dialects[i].version) == 0) return &dialects[i];
    return NULL;
}

bool vda5050_supports(const char *version) {
    return find_dialect(version) != NULL;
}

static json_t *node_id(size_t index) {
    return json_sprintf("n%zu", index);
}

/* No deviation is allowed, since a cut corner is a motion that nobody checked. */
static bool add_node(order_parts *order, rvg_pose pose) {
    size_t index = json_array_size(order->nodes);
    json_t *deviation = order->dialect->deviation_is_ellipse
                            ? json_pack("{sfsfsf}", "a", 0.0, "b", 0.0, "theta", 0.0)
                            : json_real(0);
    json_t *node =
        json_pack("{so sI sb s{sf sf sf so sf ss} s[]}", "nodeId", node_id(index), "sequenceId",
                  (json_int_t)index * 2, "released", true, "nodePosition", "x", pose.x, "y", pose.y,
                  "theta", pose.theta, "allowedDeviationXY", deviation, "allowedDeviationTheta",
                  0.0, "mapId", order->map_id, "actions");
    return json_array_append_new(order->nodes, node) == 0;
}

/* The edge that leaves the last node. */
static bool add_edge(order_parts *order, double heading, double length) {
    const dialect *speaks = order->dialect;
    size_t index = json_array_size(order->edges);
    json_t *edge =
        json_pack("{so sI sb sf ss sb sf s[]}", "edgeId", json_sprintf("e%zu", index), "sequenceId",
                  (json_int_t)index * 2 + 1, "released", true, "orientation", heading,
                  "orientationType", "GLOBAL", speaks->fixed_heading_key,
                  speaks->fixed_heading_value, "length", length, "actions");
    if (json_array_append_new(order->edges, edge) != 0) return false;
    return !speaks->edges_name_nodes ||
           (json_object_set_new(edge, "startNodeId", node_id(index)) == 0 &&
            json_object_set_new(edge, "endNodeId", node_id(index + 1)) == 0);
}

static double turn_between(rvg_pose from, rvg_pose to) {
    return remainder(to.theta - from.theta, 2 * M_PI);
}

static double distance_between(rvg_pose from, rvg_pose to) {
    return hypot(to.x - from.x, to.y - from.y);
}

/* A node's theta is the heading with which the robot leaves it; only the first node has the start's
 * heading, and turns for its edge. A turn too long for one node, or one back from a via's heading,
 * goes on at a second node in the same place, over an edge of no length. */
static rvg_status add_motion(order_parts *order, const rvg_pose *poses, size_t count) {
    if (!add_node(order, poses[0])) return RVG_NO_MEMORY;
    double turned = 0; /* since the last edge */
    for (size_t i = 1; i < count; i++) {
        rvg_pose from = poses[i - 1];
        double turn = turn_between(from, poses[i]), length = distance_between(from, poses[i]);
        if (fabs(turn) > (length > 0 ? SAME_HEADING : MOST_TURN)) return RVG_BAD_ARGUMENT;
        bool turns_back = turned * turn < 0 && fmin(fabs(turned), fabs(turn)) > SAME_HEADING;
        if (length == 0 && !turns_back && fabs(turned + turn) <= MOST_TURN) {
            turned += turn;
            continue;
        }
        bool on_first_node = json_array_size(order->edges) == 0;
        if (!on_first_node && !add_node(order, from)) return RVG_NO_MEMORY;
        if (!add_edge(order, from.theta, length)) return RVG_NO_MEMORY;
        turned = turn;
    }
    if (json_array_size(order->edges) == 0) {
        if (turned == 0) return RVG_OK;
        if (!add_edge(order, poses[0].theta, 0)) return RVG_NO_MEMORY;
    }
    return add_node(order, poses[count - 1]) ? RVG_OK : RVG_NO_MEMORY;
}

static json_t *timestamp(struct timespec time, int decimals) {
    struct tm utc;
    char seconds[40], fraction[24];
    if (!gmtime_r(&time.tv_sec, &utc) || !strftime(seconds, sizeof seconds, "%FT%T", &utc))
        return NULL;
    snprintf(fraction, sizeof fraction, "%09ld", time.tv_nsec);
    return json_sprintf("%s.%.*sZ", seconds, decimals, fraction);
}

rvg_status vda5050_order(const vda5050_options *options, const rvg_path *path, json_t **order) {
    *order = NULL;
    const dialect *speaks = find_dialect(options->version);
    if (!speaks || path->count == 0) return RVG_BAD_ARGUMENT;
    order_parts parts = {speaks, options->map_id, json_array(), json_array()};
    rvg_status status =
        parts.nodes && parts.edges ? add_motion(&parts, path->poses, path->count) : RVG_NO_MEMORY;
    if (status == RVG_OK) {
        *order =
            json_pack("{sI so ss ss ss ss sI sO sO}", "headerId", options->header_id, "timestamp",
                      timestamp(options->time, speaks->second_decimals), "version", speaks->version,
                      "manufacturer", options->manufacturer, "serialNumber", options->serial_number,
                      "orderId", options->order_id, "orderUpdateId", options->order_update_id,
                      "nodes", parts.nodes, "edges", parts.edges);
        if (!*order) status = RVG_NO_MEMORY;
    }
    json_decref(parts.nodes);
    json_decref(parts.edges);
    return status;
}
