#include "server/import/robot/robot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/environment/environment.h"
#include "server/import/format.h"
#include "server/import/json.h"
#include "server/import/options.h"
#include "server/import/robot/motion.h"
#include "server/import/yaml.h"
#include "server/text/scan.h"

/* With 16 sides, a polygon round a disc reaches 2 % further out at its corners. */
#define DISC_SIDES 16
#define DEFAULT_NAME "robot"

/* The least width and the turning diameter, from the footprint's extent at each whole degree. */
static void measure_footprint(import_job *job, rvg_ring footprint) {
    job->robot_width = INFINITY;
    for (int degrees = 0; degrees < 180; degrees++) {
        double c = cos(degrees * M_PI / 180), s = sin(degrees * M_PI / 180);
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < footprint.count; i++) {
            double along = c * footprint.points[i].x + s * footprint.points[i].y;
            low = fmin(low, along);
            high = fmax(high, along);
        }
        job->robot_width = fmin(job->robot_width, high - low);
        job->robot_diameter = fmax(job->robot_diameter, 2 * fmax(high, -low));
    }
}

static bool check_footprint(import_job *job, part_id part, rvg_ring footprint) {
    rvg_robot *robot = NULL;
    rvg_fault fault = {0};
    rvg_status status = rvg_robot_create(footprint, 0, &robot, &fault);
    rvg_robot_release(robot);
    if (status == RVG_OK || status == RVG_NO_MEMORY) return job_allocated(job, status == RVG_OK);
    if (status != RVG_BAD_GEOMETRY)
        return job_fail(job, IMPORT_BAD_MAP, part, "%s", rvg_status_text(status));
    if (!fault.has_place) return job_fail(job, IMPORT_BAD_MAP, part, "it %s", fault.reason);
    return job_fail(job, IMPORT_BAD_MAP, part, "it %s at (%g, %g)", fault.reason, fault.place.x,
                    fault.place.y);
}

static bool add_robot(import_job *job, part_id part, rvg_ring footprint,
                      robot_description *described) {
    const char *name = job->values[PART_ROBOT] ? job->values[PART_ROBOT] : DEFAULT_NAME;
    if (!name_is_valid(name))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_ROBOT, "\"%.70s\" is not a name: %s", name,
                        NAME_RULE);
    if (!check_footprint(job, part, footprint)) return false;
    measure_footprint(job, footprint);
    json_t *robot = json_pack("{s[]}", "footprint");
    return job_set(job, json_object_get(job->result->environment, "robots"), name, robot) &&
           job_add_points(job, json_object_get(robot, "footprint"), footprint) &&
           motion_write(job, described, robot);
}

/* A regular polygon round the disc, with flat sides facing the axes. It is made of one quadrant
 * turned three times, so that its symmetry is exact. */
static bool add_disc(import_job *job, part_id part, robot_description *described) {
    double radius = described->radius, half_side = radius * tan(M_PI / DISC_SIDES);
    rvg_point second = {(radius + half_side) * M_SQRT1_2, (radius - half_side) * M_SQRT1_2};
    rvg_point points[DISC_SIDES] = {
        {radius, half_side}, second, {second.y, second.x}, {half_side, radius}};
    for (int i = 4; i < DISC_SIDES; i++) points[i] = (rvg_point){-points[i - 4].y, points[i - 4].x};
    return add_robot(job, part, (rvg_ring){points, DISC_SIDES}, described);
}

static bool read_outline_options(import_job *job, robot_description *described) {
    static const char key[] = "footprint:"; /* a whole line pasted from Nav2's parameters */
    const char *text = job->values[PART_FOOTPRINT];
    if (!text) return option_length(job, PART_RADIUS, false, &described->radius);
    if (job->values[PART_RADIUS])
        return job_fail(job, IMPORT_BAD_REQUEST, PART_RADIUS,
                        "give a footprint or a radius, not both");
    if (strncmp(text, key, strlen(key)) == 0) text += strlen(key);
    return option_ring(job, PART_FOOTPRINT, text + strspn(text, WHITE_SPACE),
                       &described->footprint);
}

static bool read_file_text(import_job *job, char *text, robot_description *described) {
    format_remove_fence(text);
    bool is_factsheet =
        strstr(text, "\"typeSpecification\"") || strstr(text, "\"physicalParameters\"");
    document json = {0};
    json_t *yaml = is_factsheet ? NULL : yaml_read(job, PART_ROBOT_FILE, text);
    bool read = is_factsheet ? job_parse_json(job, PART_ROBOT_FILE, text, &json) &&
                                   describe_from_factsheet(job, json.root, described)
                             : yaml && describe_from_nav2(job, yaml, described);
    json_decref(yaml);
    document_free(&json);
    return read;
}

static bool read_file(import_job *job, robot_description *described) {
    if (!job->given[PART_ROBOT_FILE]) return true;
    char *text = job_decode_yaml(job, PART_ROBOT_FILE, job->given[PART_ROBOT_FILE]);
    bool read = text && read_file_text(job, text, described);
    free(text);
    return read &&
           (described->footprint.points || described->radius > 0 ||
            job_fail(
                job, IMPORT_BAD_MAP, PART_ROBOT_FILE,
                "it gives the robot no size: Nav2 parameters need a footprint or robot_radius, "
                "and a VDA 5050 factsheet an envelope or a length and width. Give --footprint or "
                "--radius with it"));
}

/* With no outline, the options change the environment's named robot, or its only one. */
static bool change_existing(import_job *job, robot_description *described) {
    json_t *robots = json_object_get(job->result->environment, "robots");
    const char *name = job->values[PART_ROBOT];
    if (!name && json_object_size(robots) == 1)
        name = json_object_iter_key(json_object_iter(robots));
    json_t *robot = name ? json_object_get(robots, name) : NULL;
    if (!json_is_object(robot))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_ROBOT,
                        "a drive or a speed needs a robot: give a footprint, a radius or a "
                        "robot_file, or the name of one that the map has");
    const json_t *footprint = json_object_get(robot, "footprint");
    for (size_t i = 0; i < json_array_size(footprint); i++) {
        const json_t *point = json_array_get(footprint, i);
        job->robot_diameter =
            fmax(job->robot_diameter, 2 * hypot(json_number_value(json_array_get(point, 0)),
                                                json_number_value(json_array_get(point, 1))));
    }
    motion_read(robot, described);
    return motion_write(job, described, robot);
}

static bool add_described(import_job *job, robot_description *described) {
    part_id source = job->values[PART_FOOTPRINT] ? PART_FOOTPRINT
                     : job->values[PART_RADIUS]  ? PART_RADIUS
                                                 : PART_ROBOT_FILE;
    if (described->footprint.points) return add_robot(job, source, described->footprint, described);
    if (described->radius > 0) return add_disc(job, source, described);
    if (motion_is_given(job)) return change_existing(job, described);
    return json_object_size(json_object_get(job->result->environment, "robots")) ||
           job_warn(job, "there is no robot to plan for: give a footprint or a radius");
}

bool robot_import(import_job *job) {
    robot_description described = {0};
    bool imported = read_outline_options(job, &described) && read_file(job, &described) &&
                    add_described(job, &described);
    free((void *)described.footprint.points);
    return imported;
}
