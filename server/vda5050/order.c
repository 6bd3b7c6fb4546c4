#include "server/vda5050/order.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/writer.h"
#include "server/vda5050/nodes.h"

/* Relative. The first node's deviation has this to spare, so that the robot's rounding cannot put
 * it outside. */
#define DEVIATION_MARGIN 1e-6

enum {
    NODES_PER_POLL = 256,   /* well under a millisecond of writing */
    LEAST_NODE_BYTES = 250, /* of a node and its edge in any version, without the map's id */
    ID_SIZE = 48
};

typedef struct {
    buffer *out;
    const vda5050_order *order;
    const vda5050_options *options;
    rvg_drive_type drive;
    node_list nodes;
    size_t last_released;
    size_t most_size; /* of out */
} order_writer;

static bool follows_nurbs(const vda5050_options *options, rvg_drive_type drive) {
    return options->has_trajectory ? options->trajectory : drive == RVG_STEERED;
}

bool vda5050_has_arcs(const vda5050_options *options, rvg_drive_type drive) {
    return drive != RVG_HOLONOMIC && follows_nurbs(options, drive);
}

static bool is_global(const order_writer *writer) {
    return writer->drive == RVG_HOLONOMIC && writer->options->version->has_orientation_type;
}

/* With a decimal point, since some clients' typed messages refuse 3 where they expect 3.0. */
static void write_real(buffer *out, const char *key, double value) {
    write_number(out, key, value);
    if (value == floor(value) && fabs(value) <= RVG_MAX_COORDINATE) buffer_text(out, ".0");
}

static void write_no_actions(buffer *out) {
    write_verbatim(out, "actions", "[]");
}

/* An update's ids end in its number, since its nodes replace those of a horizon with the same
 * sequence ids. kind is 'n' or 'e'. */
static void write_id(const order_writer *writer, const char *key, char kind, size_t index) {
    const vda5050_options *options = writer->options;
    const char *first = options->first_node_id;
    char id[ID_SIZE];
    size_t number = options->first_sequence_id / 2 + index;
    if (first)
        snprintf(id, sizeof id, "%c%zu.%u", kind, number, options->order_update_id);
    else
        snprintf(id, sizeof id, "%c%zu", kind, number);
    if (first && strcmp(id, first) == 0) id[0] = (char)toupper(kind);
    write_text(writer->out, key, first && kind == 'n' && index == 0 ? first : id);
}

static rvg_pose place_of(const order_writer *writer, size_t node) {
    return writer->order->trajectory->path.poses[writer->nodes.items[node].pose];
}

/* The step that the edge from a node describes. */
static rvg_step edge_step(const order_writer *writer, size_t node) {
    const order_node *from = &writer->nodes.items[node];
    const rvg_pose *poses = writer->order->trajectory->path.poses;
    return rvg_step_between(writer->drive, poses[from->pose], poses[from->end]);
}

static void write_deviations(const order_writer *writer, size_t index) {
    const vda5050_options *options = writer->options;
    double xy = options->deviation_xy, theta = options->deviation_theta;
    if (index == 0) {
        rvg_correction start = writer->order->trajectory->start;
        xy = fmax(xy, start.moved * (1 + DEVIATION_MARGIN));
        theta = fmax(theta, fmin(fabs(start.turned) * (1 + DEVIATION_MARGIN), M_PI));
    }
    buffer *out = writer->out;
    if (options->version->deviation_is_ellipse) {
        write_object(out, options->version->deviation_key);
        write_real(out, "a", xy);
        write_real(out, "b", xy);
        write_real(out, "theta", 0);
        write_object_end(out);
    } else {
        write_real(out, options->version->deviation_key, xy);
    }
    write_real(out, "allowedDeviationTheta", theta);
}

static void write_node(const order_writer *writer, size_t index) {
    buffer *out = writer->out;
    write_object(out, NULL);
    write_id(writer, "nodeId", 'n', index);
    write_number(out, "sequenceId", (double)(writer->options->first_sequence_id + 2 * index));
    write_bool(out, "released", index <= writer->last_released);
    write_object(out, "nodePosition");
    write_real(out, "x", place_of(writer, index).x);
    write_real(out, "y", place_of(writer, index).y);
    write_real(out, "theta", writer->nodes.items[index].theta);
    write_deviations(writer, index);
    write_text(out, "mapId", writer->options->map_id);
    write_object_end(out);
    write_no_actions(out);
    write_object_end(out);
}

/* The robot holds this orientation all along the edge, and turns to it before it enters. */
static void write_orientation(const order_writer *writer, size_t index, rvg_step step) {
    const vda5050_version *version = writer->options->version;
    buffer *out = writer->out;
    double heading = writer->nodes.items[index].edge_heading;
    rvg_pose from = place_of(writer, index), to = place_of(writer, index + 1);
    if (is_global(writer))
        write_real(out, "orientation", heading);
    else if (writer->drive != RVG_HOLONOMIC)
        write_real(out, "orientation", step.motion == RVG_REVERSE ? M_PI : 0);
    else if (step.motion != RVG_TURN)
        write_real(out, "orientation",
                   remainder(heading - atan2(to.y - from.y, to.x - from.x), 2 * M_PI));

    if (version->has_orientation_type)
        write_text(out, "orientationType", is_global(writer) ? "GLOBAL" : "TANGENTIAL");
    if (version->has_rotation_allowed)
        write_bool(out, "rotationAllowed", false);
    else if (writer->drive == RVG_HOLONOMIC) /* it is for omnidirectional robots only */
        write_bool(out, "reachOrientationBeforeEntering", true);
}

static void write_control_point(buffer *out, double x, double y, double weight) {
    write_object(out, NULL);
    write_real(out, "x", x);
    write_real(out, "y", y);
    write_real(out, "weight", weight);
    write_object_end(out);
}

/* An arc is a NURBS of degree 2, whose middle control point is where the end tangents cross and
 * weighs cos(turn / 2). That point lies tan(turn / 2) half chords to the right of the chord's
 * middle, in either gear. A line is the same with no turn. */
static void write_nurbs(const order_writer *writer, size_t index, rvg_step step) {
    buffer *out = writer->out;
    rvg_pose from = place_of(writer, index), to = place_of(writer, index + 1);
    double half_x = (to.x - from.x) / 2, half_y = (to.y - from.y) / 2, bulge = tan(step.turn / 2);
    write_object(out, "trajectory");
    write_number(out, "degree", 2);
    write_verbatim(out, "knotVector", "[0.0,0.0,0.0,1.0,1.0,1.0]");
    write_array(out, "controlPoints");
    write_control_point(out, from.x, from.y, 1);
    write_control_point(out, from.x + half_x + bulge * half_y, from.y + half_y - bulge * half_x,
                        cos(step.turn / 2));
    write_control_point(out, to.x, to.y, 1);
    write_array_end(out);
    write_object_end(out);
}

static void write_speed_limits(const order_writer *writer, size_t index) {
    const order_node *from = &writer->nodes.items[index];
    /* An edge of no length is part of the turn that ends at its pose. */
    double speed = writer->order->trajectory->waypoints[from->end - 1].speed_limit;
    double turn_rate = writer->order->trip->rules.limits.turn_rate;
    if (speed > 0) write_real(writer->out, writer->options->version->speed_key, speed);
    if (turn_rate > 0) write_real(writer->out, "maxRotationSpeed", turn_rate);
}

static void write_edge(const order_writer *writer, size_t index) {
    buffer *out = writer->out;
    rvg_step step = edge_step(writer, index);
    write_object(out, NULL);
    write_id(writer, "edgeId", 'e', index);
    write_number(out, "sequenceId", (double)(writer->options->first_sequence_id + 2 * index + 1));
    write_bool(out, "released", index < writer->last_released);
    if (writer->options->version->edges_name_nodes) {
        write_id(writer, "startNodeId", 'n', index);
        write_id(writer, "endNodeId", 'n', index + 1);
    }
    write_orientation(writer, index, step);
    write_speed_limits(writer, index);
    write_real(out, "length", step.length);
    if (step.motion != RVG_TURN && follows_nurbs(writer->options, writer->drive))
        write_nurbs(writer, index, step);
    write_no_actions(out);
    write_object_end(out);
}

static rvg_status write_list(const order_writer *writer, const char *key, size_t count,
                             void (*write_item)(const order_writer *, size_t)) {
    rvg_cancel cancel = writer->order->trip->cancel;
    write_array(writer->out, key);
    for (size_t i = 0; i < count; i++) {
        if ((i + 1) % NODES_PER_POLL == 0 && cancel.requested && cancel.requested(cancel.context))
            return RVG_CANCELLED;
        write_item(writer, i);
        if (writer->out->failed) return RVG_NO_MEMORY;
        if (writer->out->size > writer->most_size) return RVG_OVER_BUDGET;
    }
    write_array_end(writer->out);
    return RVG_OK;
}

static void write_timestamp(buffer *out, struct timespec time, int decimals) {
    struct tm utc = {0};
    char seconds[40] = "", fraction[24], text[72];
    gmtime_r(&time.tv_sec, &utc);
    strftime(seconds, sizeof seconds, "%FT%T", &utc);
    snprintf(fraction, sizeof fraction, "%09ld", time.tv_nsec);
    snprintf(text, sizeof text, "%s.%.*sZ", seconds, decimals, fraction);
    write_text(out, "timestamp", text);
}

static rvg_status write_order(const order_writer *writer, const char *key) {
    const vda5050_options *options = writer->options;
    buffer *out = writer->out;
    write_object(out, key);
    write_number(out, "headerId", options->header_id);
    write_timestamp(out, writer->order->time, options->version->second_decimals);
    write_text(out, "version", options->version->name);
    write_text(out, "manufacturer", options->manufacturer);
    write_text(out, "serialNumber", options->serial_number);
    write_text(out, "orderId", options->order_id);
    write_number(out, "orderUpdateId", options->order_update_id);
    rvg_status status = write_list(writer, "nodes", writer->nodes.count, write_node);
    if (status == RVG_OK) status = write_list(writer, "edges", writer->nodes.count - 1, write_edge);
    write_object_end(out);
    return status;
}

/* Finds where the base ends, and what can be refused before anything is written. */
static rvg_status survey_edges(order_writer *writer, size_t *empty_edges) {
    size_t least_bytes = writer->nodes.count * (LEAST_NODE_BYTES + strlen(writer->options->map_id));
    if (least_bytes > writer->order->most_bytes) return RVG_OVER_BUDGET;
    bool has_arcs = vda5050_has_arcs(writer->options, writer->drive);
    double length = 0;
    for (size_t i = 0; i + 1 < writer->nodes.count; i++) {
        rvg_step step = edge_step(writer, i);
        if (!has_arcs && fabs(step.turn) > SAME_HEADING) return RVG_UNDRIVABLE;
        if (length < writer->options->base_length) writer->last_released = i + 1;
        length += step.length;
        *empty_edges += step.motion == RVG_TURN;
    }
    return RVG_OK;
}

rvg_status vda5050_write(buffer *out, const char *key, const vda5050_order *order,
                         size_t *empty_edges) {
    order_writer writer = {.out = out,
                           .order = order,
                           .options = order->options,
                           .drive = order->trip->rules.drive.type,
                           .most_size = out->size + order->most_bytes};
    *empty_edges = 0;
    rvg_status status =
        nodes_lay_out(order->trip, order->trajectory, is_global(&writer), &writer.nodes)
            ? survey_edges(&writer, empty_edges)
            : RVG_NO_MEMORY;
    if (status == RVG_OK) status = write_order(&writer, key);
    free(writer.nodes.items);
    return status;
}
