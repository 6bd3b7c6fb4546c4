/* A VDA 5050 factsheet. */
#include <stdlib.h>
#include <string.h>

#include "server/import/robot/description.h"

const json_t *factsheet_member(const json_t *object, const char *name_in_2, const char *name_in_3) {
    const json_t *value = json_object_get(object, name_in_2);
    return value ? value : json_object_get(object, name_in_3);
}

static bool read_size(import_job *job, const json_t *physical, const char *name_in_2,
                      const char *name_in_3, double *limit) {
    const json_t *value = factsheet_member(physical, name_in_2, name_in_3);
    tighten_limit(limit, json_number_value(value));
    return !value || json_is_null(value) || json_is_number(value) ||
           job_fail(job, IMPORT_BAD_MAP, PART_ROBOT_FILE, "\"%s\" must be a number, with no quotes",
                    json_object_get(physical, name_in_2) ? name_in_2 : name_in_3);
}

static bool read_box(import_job *job, const json_t *physical, robot_description *robot) {
    double length = 0, width = 0;
    if (!read_size(job, physical, "length", "length", &length) ||
        !read_size(job, physical, "width", "width", &width))
        return false;
    if (length == 0 || width == 0) return true;
    double x = length / 2, y = width / 2;
    const rvg_point box[] = {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
    rvg_point *corners = malloc(sizeof box);
    if (!job_allocated(job, corners)) return false;
    memcpy(corners, box, sizeof box);
    robot->footprint = (rvg_ring){corners, 4};
    return job_warn(job,
                    "robot_file: it has no envelope, so the footprint is its length by its width, "
                    "centred on the origin; give a footprint if the origin is elsewhere");
}

static bool read_drive(import_job *job, const json_t *type, robot_description *robot) {
    const char *name =
        json_string_value(factsheet_member(type, "agvKinematic", "mobileRobotKinematics"));
    if (!name) return true;
    robot->drive = strcasestr(name, "DIFF")    ? DRIVE_DIFFERENTIAL
                   : strcasestr(name, "OMNI")  ? DRIVE_HOLONOMIC
                   : strcasestr(name, "THREE") ? DRIVE_STEERED
                                               : DRIVE_UNSTATED;
    return robot->drive != DRIVE_UNSTATED ||
           job_warn(job, "robot_file: its kinematics, \"%.40s\", are not known", name);
}

bool describe_from_factsheet(import_job *job, const json_t *factsheet, robot_description *robot) {
    const json_t *physical = json_object_get(factsheet, "physicalParameters");
    if (!physical && !json_object_get(factsheet, "typeSpecification"))
        return job_fail(job, IMPORT_BAD_MAP, PART_ROBOT_FILE,
                        "this JSON has a factsheet inside it; give only the object that has "
                        "\"typeSpecification\" and \"physicalParameters\"");
    if (!read_size(job, physical, "speedMax", "maximumSpeed", &robot->speed) ||
        !read_size(job, physical, "angularSpeedMax", "maximumAngularSpeed", &robot->turn_rate) ||
        !read_size(job, physical, "accelerationMax", "maximumAcceleration", &robot->acceleration) ||
        !read_size(job, physical, "decelerationMax", "maximumDeceleration", &robot->acceleration) ||
        !read_drive(job, json_object_get(factsheet, "typeSpecification"), robot))
        return false;
    if (job->values[PART_FOOTPRINT] || job->values[PART_RADIUS]) return true;
    const json_t *geometry = factsheet_member(factsheet, "agvGeometry", "mobileRobotGeometry");
    return describe_from_envelopes(job, json_object_get(geometry, "envelopes2d"), robot) &&
           (robot->footprint.points || read_box(job, physical, robot));
}
