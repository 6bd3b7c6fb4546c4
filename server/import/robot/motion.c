#include "server/import/robot/motion.h"

#include <strings.h>

#include "server/import/options.h"
#include "server/input/drive.h"
#include "server/text/scan.h"

static const char *name_of(stated_drive drive) {
    return drive_names[drive - DRIVE_HOLONOMIC];
}

static stated_drive drive_named(const char *name) {
    for (stated_drive drive = DRIVE_HOLONOMIC; name && drive <= DRIVE_STEERED; drive++)
        if (strcasecmp(name, name_of(drive)) == 0) return drive;
    return DRIVE_UNSTATED;
}

bool motion_is_given(const import_job *job) {
    return job->values[PART_DRIVE] || job->values[PART_TURNING_RADIUS] ||
           job->values[PART_REVERSE] || job->values[PART_SPEED] || job->values[PART_TURN_RATE];
}

void motion_read(const json_t *robot, robot_description *description) {
    const json_t *drive = json_object_get(robot, "drive"),
                 *limit = json_object_get(robot, "limits");
    description->drive = drive_named(json_string_value(json_object_get(drive, "type")));
    description->turning_radius = json_number_value(json_object_get(drive, "turning_radius"));
    description->forward_only = json_is_false(json_object_get(drive, "reverse"));
    description->speed = json_number_value(json_object_get(limit, "speed"));
    description->reverse_speed = json_number_value(json_object_get(limit, "reverse_speed"));
    description->turn_rate = json_number_value(json_object_get(limit, "turn_rate"));
    description->acceleration = json_number_value(json_object_get(limit, "acceleration"));
}

static bool apply_drive_options(import_job *job, robot_description *robot) {
    const char *name = job->values[PART_DRIVE], *reverse = job->values[PART_REVERSE];
    bool has_radius = job->values[PART_TURNING_RADIUS], reverses = !robot->forward_only;
    if (name || has_radius) robot->drive = name ? drive_named(name) : DRIVE_STEERED;
    if (name && robot->drive == DRIVE_UNSTATED)
        return job_fail(job, IMPORT_BAD_REQUEST, PART_DRIVE,
                        "it is holonomic, differential or steered, not \"%.40s\"", name);
    if (!option_length(job, PART_TURNING_RADIUS, false, &robot->turning_radius)) return false;
    if (has_radius && robot->drive != DRIVE_STEERED)
        return job_fail(job, IMPORT_BAD_REQUEST, PART_TURNING_RADIUS,
                        "only a steered robot has one, and this one is %s", name_of(robot->drive));
    if (robot->drive == DRIVE_STEERED && robot->turning_radius == 0)
        return job_fail(job, IMPORT_BAD_REQUEST, PART_TURNING_RADIUS,
                        "a steered robot needs one: give --turning-radius, or --drive differential "
                        "if it can turn on the spot");
    if (reverse && !parse_boolean(reverse, &reverses))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_REVERSE, "\"%.40s\" is not true or false",
                        reverse);
    if (reverse && !reverses && robot->drive <= DRIVE_HOLONOMIC)
        return job_fail(job, IMPORT_BAD_REQUEST, PART_REVERSE,
                        "a holonomic robot moves in every direction; give a drive too");
    robot->forward_only = !reverses;
    return true;
}

/* Leaves out a number that is not stated. */
static bool set_stated(import_job *job, json_t *object, const char *key, double number) {
    return number == 0 || job_set(job, object, key, json_real(number));
}

static bool write_drive(import_job *job, const robot_description *robot, json_t *json) {
    if (robot->drive == DRIVE_UNSTATED)
        return !job->given[PART_ROBOT_FILE] ||
               job_warn(job, "robot_file: it states no drive, so the robot is holonomic and may "
                             "move sideways; drive changes that");
    json_t *drive = json_pack("{ss}", "type", name_of(robot->drive));
    if (!job_set(job, json, "drive", drive)) return false;
    if (robot->drive == DRIVE_HOLONOMIC) return true;
    return (robot->drive != DRIVE_STEERED ||
            set_stated(job, drive, "turning_radius", robot->turning_radius)) &&
           (!robot->forward_only || job_set(job, drive, "reverse", json_false()));
}

/* A steered robot turns fastest on its tightest circle. Any other is held to the rate at which its
 * outermost point reaches the top speed. */
static bool assume_turn_rate(import_job *job, robot_description *robot) {
    double radius = robot->drive == DRIVE_STEERED ? robot->turning_radius : job->robot_diameter / 2;
    robot->turn_rate = robot->speed / radius;
    if (!isfinite(robot->turn_rate))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_TURN_RATE, "a robot with a speed needs one");
    return job_warn(job,
                    "turn_rate: none is stated, so it is %.3g radians a second, from the speed and "
                    "the robot's %s",
                    robot->turn_rate, robot->drive == DRIVE_STEERED ? "turning radius" : "size");
}

static bool write_limits(import_job *job, robot_description *robot, json_t *json) {
    if (!option_positive(job, PART_SPEED, &robot->speed) ||
        !option_positive(job, PART_TURN_RATE, &robot->turn_rate))
        return false;
    if (robot->speed == 0 && job->values[PART_TURN_RATE])
        return job_fail(job, IMPORT_BAD_REQUEST, PART_SPEED, "a robot with a turn_rate needs one");
    if (robot->speed == 0)
        return !job->given[PART_ROBOT_FILE] ||
               job_warn(job, "robot_file: it states no top speed, so plans will have no times; "
                             "speed gives one");
    if (robot->turn_rate == 0 && !assume_turn_rate(job, robot)) return false;
    json_t *limit = json_object();
    bool reverses = robot->drive > DRIVE_HOLONOMIC && !robot->forward_only;
    return job_set(job, json, "limits", limit) && set_stated(job, limit, "speed", robot->speed) &&
           set_stated(job, limit, "reverse_speed",
                      reverses ? fmin(robot->reverse_speed, robot->speed) : 0) &&
           set_stated(job, limit, "turn_rate", robot->turn_rate) &&
           set_stated(job, limit, "acceleration", robot->acceleration);
}

bool motion_write(import_job *job, robot_description *description, json_t *robot) {
    return apply_drive_options(job, description) && write_drive(job, description, robot) &&
           write_limits(job, description, robot);
}
