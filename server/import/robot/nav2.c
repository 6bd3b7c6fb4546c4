/* A Nav2 parameters file. Nodes may stand under namespaces, and a plugin's parameters under a name
 * that the user chose, so each key is looked for at any depth. */
#include <stdlib.h>
#include <string.h>

#include "server/import/options.h"
#include "server/import/robot/description.h"
#include "server/import/yaml.h"
#include "server/text/scan.h"

/* Whether a key is name, or ends in it after a namespace's slash or a plugin's dot. */
static bool key_is(const char *key, const char *name) {
    size_t length = strlen(key), wanted = strlen(name);
    return length >= wanted && strcmp(key + length - wanted, name) == 0 &&
           (length == wanted || strchr("/.", key[length - wanted - 1]));
}

/* The value of such a key in node, or else the first one further down; or NULL. */
static json_t *find(json_t *node, const char *name) {
    const char *key;
    json_t *value;
    json_object_foreach(node, key, value) {
        if (key_is(key, name)) return value;
    }
    json_object_foreach(node, key, value) {
        json_t *found = find(value, name);
        if (found) return found;
    }
    return NULL;
}

/* How many such keys there are, apart from those within one another. */
static size_t count_keys(json_t *node, const char *name) {
    const char *key;
    json_t *value;
    size_t count = 0;
    json_object_foreach(node, key, value) count += key_is(key, name) ? 1 : count_keys(value, name);
    return count;
}

/* NAN if it is missing, or no number. */
static double as_number(const json_t *value) {
    double number;
    return parse_number(yaml_scalar(value), &number) ? number : NAN;
}

static double find_number(json_t *node, const char *name) {
    return as_number(find(node, name));
}

static bool mentions(json_t *node, const char *name, const char *word) {
    return strcasestr(yaml_scalar(find(node, name)), word);
}

static bool read_length(import_job *job, json_t *costmap, const char *name, double *length) {
    const json_t *value = find(costmap, name);
    *length = value ? as_number(value) : 0;
    return *length >= 0 || job_fail(job, IMPORT_BAD_MAP, PART_ROBOT_FILE,
                                    "\"%s\" must be a length of 0 or more, not \"%.40s\"", name,
                                    yaml_scalar(value));
}

/* Nav2 has the list in a string, and ROS 1 as YAML. An empty one means that the radius counts. */
static bool read_footprint(import_job *job, const json_t *value, rvg_ring *ring) {
    const char *text = yaml_scalar(value);
    if (json_is_null(value))
        return job_fail(job, IMPORT_BAD_MAP, PART_ROBOT_FILE,
                        "\"footprint\" is an alias with no anchor before it");
    if (json_array_size(value) == 0)
        return !text[strspn(text, "[]" WHITE_SPACE)] ||
               option_ring(job, PART_ROBOT_FILE, text, ring);
    rvg_point *points = calloc(json_array_size(value), sizeof *points);
    if (!job_allocated(job, points)) return false;
    *ring = (rvg_ring){points, json_array_size(value)};
    for (size_t i = 0; i < ring->count; i++) {
        const json_t *pair = json_array_get(value, i);
        points[i] =
            (rvg_point){as_number(json_array_get(pair, 0)), as_number(json_array_get(pair, 1))};
        if (json_array_size(pair) != 2 || isnan(points[i].x) || isnan(points[i].y))
            return job_fail(job, IMPORT_BAD_MAP, PART_ROBOT_FILE,
                            "point %zu of \"footprint\" is not [x, y]", i + 1);
    }
    return true;
}

/* As Nav2 does it: each coordinate moves away from 0. Rounding keeps 0.2 + 0.01 short in print. */
static double pad(double coordinate, double padding) {
    const double steps_per_metre = 1e12;
    if (coordinate == 0 || padding == 0) return coordinate;
    return round((coordinate + copysign(padding, coordinate)) * steps_per_metre) / steps_per_metre;
}

static bool has_outline(json_t *node) {
    return find(node, "footprint") || find(node, "robot_radius");
}

static bool read_outline(import_job *job, json_t *parameters, robot_description *robot) {
    json_t *costmap = find(parameters, "global_costmap");
    size_t count = count_keys(parameters, "global_costmap");
    if (count > 1 &&
        !job_warn(job,
                  "robot_file: it has %zu global costmaps, and the first is used; keep "
                  "only one robot's parameters in it",
                  count))
        return false;
    if (!has_outline(costmap)) {
        json_t *local = find(parameters, "local_costmap");
        costmap = has_outline(local) ? local : parameters;
        if (costmap == local &&
            !job_warn(
                job, "robot_file: the global costmap has no footprint, so the local one's is used"))
            return false;
    }
    double padding;
    if (!read_length(job, costmap, "footprint_padding", &padding) ||
        !read_footprint(job, find(costmap, "footprint"), &robot->footprint))
        return false;
    rvg_point *points = (rvg_point *)robot->footprint.points;
    if (!points) {
        if (!read_length(job, costmap, "robot_radius", &robot->radius)) return false;
        robot->radius = pad(robot->radius, padding);
        return true;
    }
    for (size_t i = 0; i < robot->footprint.count; i++)
        points[i] = (rvg_point){pad(points[i].x, padding), pad(points[i].y, padding)};
    return true;
}

static bool states(json_t *node, const char *name, bool wanted) {
    bool value;
    return parse_boolean(yaml_scalar(find(node, name)), &value) && value == wanted;
}

/* The sources, from the surest: the controller's model, a turning radius of TEB or of the planner,
 * the sideways speed, AMCL's model, which says differential for a steered robot too, and a
 * controller that turns on the spot. */
static stated_drive find_drive(json_t *parameters, json_t *controller, json_t *planner) {
    if (mentions(controller, "motion_model", "ackermann")) return DRIVE_STEERED;
    if (mentions(controller, "motion_model", "diff")) return DRIVE_DIFFERENTIAL;
    if (mentions(controller, "motion_model", "omni")) return DRIVE_HOLONOMIC;
    if (find_number(controller, "min_turning_radius") > 0) return DRIVE_STEERED;
    if (find_number(planner, "minimum_turning_radius") > 0 &&
        !mentions(planner, "plugin", "SmacPlanner2D"))
        return DRIVE_STEERED;
    double sideways = find_number(controller, "max_vel_y");
    if (isnan(sideways))
        sideways = as_number(
            json_array_get(find(find(parameters, "velocity_smoother"), "max_velocity"), 1));
    if (!isnan(sideways)) return sideways > 0 ? DRIVE_HOLONOMIC : DRIVE_DIFFERENTIAL;
    if (mentions(parameters, "robot_model_type", "omni")) return DRIVE_HOLONOMIC;
    return mentions(parameters, "robot_model_type", "diff") ||
                   states(controller, "use_rotate_to_heading", true)
               ? DRIVE_DIFFERENTIAL
               : DRIVE_UNSTATED;
}

static bool warn_unless_number(import_job *job, const char *name, const json_t *value) {
    return !value || !isnan(as_number(value)) ||
           job_warn(job, "robot_file: \"%s\" is ignored, since \"%.40s\" is not a number", name,
                    yaml_scalar(value));
}

static bool read_limit(import_job *job, const char *name, const json_t *value, double *limit) {
    tighten_limit(limit, as_number(value));
    return warn_unless_number(job, name, value);
}

static bool read_lowest_speed(import_job *job, const char *name, const json_t *value,
                              robot_description *robot) {
    double lowest = as_number(value);
    if (lowest >= 0) robot->forward_only = true;
    if (lowest < 0) tighten_limit(&robot->reverse_speed, lowest);
    return warn_unless_number(job, name, value);
}

/* By the names of MPPI, DWB, Regulated Pure Pursuit, Graceful and TEB. */
static bool read_controller(import_job *job, json_t *controller, robot_description *robot) {
    const struct {
        const char *name;
        double *limit;
    } keys[] = {
        {"vx_max", &robot->speed},
        {"max_vel_x", &robot->speed},
        {"desired_linear_vel", &robot->speed},
        {"max_linear_vel", &robot->speed},
        {"v_linear_max", &robot->speed},
        {"max_vel_x_backwards", &robot->reverse_speed},
        {"wz_max", &robot->turn_rate},
        {"max_vel_theta", &robot->turn_rate},
        {"max_angular_vel", &robot->turn_rate},
        {"v_angular_max", &robot->turn_rate},
        {"ax_max", &robot->acceleration},
        {"ax_min", &robot->acceleration},
        {"acc_lim_x", &robot->acceleration},
        {"decel_lim_x", &robot->acceleration},
    };
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (!read_limit(job, keys[i].name, find(controller, keys[i].name), keys[i].limit))
            return false;
    robot->forward_only = states(controller, "allow_reversing", false);
    return read_lowest_speed(job, "vx_min", find(controller, "vx_min"), robot) &&
           read_lowest_speed(job, "min_vel_x", find(controller, "min_vel_x"), robot);
}

/* Each of a smoother's limits is a list: along x, along y, and turning. */
static const json_t *along_x(json_t *smoother, const char *name) {
    const json_t *limits = find(smoother, name);
    return json_is_array(limits) ? json_array_get(limits, 0) : limits;
}

static bool read_smoother(import_job *job, json_t *smoother, robot_description *robot) {
    const json_t *highest = find(smoother, "max_velocity");
    return read_limit(job, "max_velocity", along_x(smoother, "max_velocity"), &robot->speed) &&
           read_limit(job, "max_velocity", json_array_get(highest, json_array_size(highest) - 1),
                      &robot->turn_rate) &&
           read_limit(job, "max_accel", along_x(smoother, "max_accel"), &robot->acceleration) &&
           read_limit(job, "max_decel", along_x(smoother, "max_decel"), &robot->acceleration) &&
           read_lowest_speed(job, "min_velocity", along_x(smoother, "min_velocity"), robot);
}

/* The largest that is stated. One that cannot be read would let the robot turn too tightly. */
static bool read_turning_radius(import_job *job, json_t *controller, json_t *planner,
                                double *radius) {
    double mppi, teb, smac;
    if (!read_length(job, controller, "min_turning_r", &mppi) ||
        !read_length(job, controller, "min_turning_radius", &teb) ||
        !read_length(job, planner, "minimum_turning_radius", &smac))
        return false;
    *radius = fmax(fmax(mppi, teb), smac);
    return true;
}

/* The filter's info server may have any name, so it is known by its parameters. */
static void read_speed_filter(json_t *node, speed_filter *filter) {
    double type = as_number(json_object_get(node, "type"));
    double base = as_number(json_object_get(node, "base"));
    double multiplier = as_number(json_object_get(node, "multiplier"));
    if ((type == SPEED_PERCENT || type == SPEED_ABSOLUTE) && !(isnan(base) && isnan(multiplier)))
        *filter = (speed_filter){type == SPEED_PERCENT ? SPEED_PERCENT : SPEED_ABSOLUTE,
                                 isnan(base) ? 0 : base, isnan(multiplier) ? 1 : multiplier};
    const char *key;
    json_t *value;
    json_object_foreach(node, key, value) read_speed_filter(value, filter);
}

bool describe_from_nav2(import_job *job, json_t *parameters, robot_description *robot) {
    json_t *controller = find(parameters, "controller_server");
    json_t *planner = find(parameters, "planner_server");
    if (!read_controller(job, controller, robot) ||
        !read_smoother(job, find(parameters, "velocity_smoother"), robot))
        return false;
    if (robot->turn_rate == 0)
        tighten_limit(&robot->turn_rate, find_number(controller, "rotate_to_heading_angular_vel"));
    robot->drive = find_drive(parameters, controller, planner);
    if (robot->drive == DRIVE_STEERED) {
        if (!job->values[PART_TURNING_RADIUS] &&
            !read_turning_radius(job, controller, planner, &robot->turning_radius))
            return false;
        robot->forward_only |= mentions(planner, "motion_model_for_search", "dubin");
    }
    read_speed_filter(parameters, &job->filter);
    return job->values[PART_FOOTPRINT] || job->values[PART_RADIUS] ||
           read_outline(job, parameters, robot);
}
