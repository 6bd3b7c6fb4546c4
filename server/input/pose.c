#include "server/input/pose.h"

#include <math.h>

#include "server/input/shapes.h"

/* Radians of roll and pitch together. A ramp or a noisy sensor gives less; more suggests that the
 * quaternion's members are mixed up. */
#define LARGEST_USUAL_TILT 0.35
/* Of a quaternion's length from 1. Two decimals in each member stay within it. */
#define QUATERNION_ROUNDING 0.05

const char *const motion_names[] = {
    [RVG_FORWARD] = "forward", [RVG_REVERSE] = "reverse", [RVG_TURN] = "turn", NULL};

/* Members that other systems' poses have, which no spelling hint would help with. */
static bool check_foreign_members(const field *at) {
    static const struct {
        const char *key, *advice;
    } foreign[] = {
        {"z", "plans are flat, so leave it out"},
        {"mapId", "leave it out: \"environment\" names the map, and vda5050.mapId an order's"},
        {"pose", "send the pose inside it, without the wrapping"},
        {"header", "send the message's \"pose\" alone"},
        {"heading", "a heading is \"theta\" or \"yaw\", in radians"},
        {"angle", "a heading is \"theta\" or \"yaw\", in radians"},
    };
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++) {
        field member = field_member(at, foreign[i].key);
        if (member.value)
            return field_refuse(&member, "is not a field of a pose; %s", foreign[i].advice);
    }
    return true;
}

static bool read_xy(const field *at, rvg_pose *pose) {
    field x = field_member(at, "x"), y = field_member(at, "y");
    return read_coordinate(&x, &pose->x) && read_coordinate(&y, &pose->y);
}

static bool read_ros_position(const field *at, rvg_pose *pose) {
    static const char *const known[] = {"x", "y", "z", NULL};
    field z = field_member(at, "z");
    return read_object(at, known, NULL) && read_xy(at, pose) &&
           (!z.value || read_coordinate(&z, &(double){0}));
}

/* The heading of the rotated +x axis, seen from above. */
static bool read_quaternion(const field *at, double *yaw) {
    static const char *const known[] = {"x", "y", "z", "w", NULL};
    if (!field_expect(at, json_is_object(at->value),
                      "a quaternion, {\"x\", \"y\", \"z\", \"w\"}") ||
        !read_object(at, known, NULL))
        return false;
    double parts[4] = {0};
    for (size_t i = 0; known[i]; i++) {
        field part = field_member(at, known[i]);
        if (part.value && !read_coordinate(&part, &parts[i])) return false;
    }
    double length = hypot(hypot(parts[0], parts[1]), hypot(parts[2], parts[3]));
    if (length == 0)
        return field_refuse(at, "is all zeros, which is no rotation; heading 0 has w = 1");
    double x = parts[0] / length, y = parts[1] / length, z = parts[2] / length,
           w = parts[3] / length;
    *yaw = atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z) + 0.0;
    double tilt = 2 * atan2(hypot(x, y), hypot(z, w));
    if (tilt > LARGEST_USUAL_TILT)
        field_warn(at, "tilts the robot by %.0f degrees; only its yaw, %.6g, is used",
                   tilt * 180 / M_PI, *yaw);
    else if (fabs(length - 1) > QUATERNION_ROUNDING)
        field_warn(at, "has length %.6g, so it is no unit quaternion; its yaw is read as %.6g",
                   length, *yaw);
    return true;
}

static bool read_ros_pose(const field *at, rvg_pose *pose, bool *has_theta) {
    static const char *const known[] = {"position", "orientation", NULL};
    field position = field_member(at, "position"), orientation = field_member(at, "orientation");
    if (!read_object(at, known, NULL) || !read_ros_position(&position, pose)) return false;
    if (has_theta) *has_theta = orientation.value != NULL;
    return (has_theta && !orientation.value) || read_quaternion(&orientation, &pose->theta);
}

/* What a plan adds to its poses, so that they can be sent back as they are. */
static bool skip_annotations(const field *at) {
    field motion = field_member(at, "motion");
    field time = field_member(at, "time"), speed = field_member(at, "speed");
    return (!motion.value || read_choice(&motion, motion_names, &(int){0})) &&
           (!time.value || read_number(&time, 0, INFINITY, &(double){0})) &&
           (!speed.value || read_number(&speed, 0, INFINITY, &(double){0}));
}

static bool read_plain_pose(const field *at, rvg_pose *pose, bool *has_theta) {
    static const char *const known[] = {"x", "y", "theta", "yaw", "motion", "time", "speed", NULL};
    if (!read_object(at, known, NULL) || !read_xy(at, pose) || !skip_annotations(at)) return false;
    field theta = field_member(at, "theta"), yaw = field_member(at, "yaw");
    if (theta.value && yaw.value)
        return field_refuse(&yaw, "is another name for theta; give one of them");
    const field *heading = yaw.value ? &yaw : &theta;
    if (has_theta) *has_theta = heading->value != NULL;
    return (has_theta && !heading->value) || read_angle(heading, &pose->theta);
}

bool read_pose(const field *at, rvg_pose *pose, bool *has_theta) {
    if (!field_expect(at, json_is_object(at->value), "a pose, {\"x\", \"y\", \"theta\"}") ||
        !check_foreign_members(at))
        return false;
    return field_member(at, "position").value ? read_ros_pose(at, pose, has_theta)
                                              : read_plain_pose(at, pose, has_theta);
}
