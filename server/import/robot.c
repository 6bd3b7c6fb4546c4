#include "server/import/robot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/environment/environment.h"
#include "server/import/options.h"
#include "server/text/scan.h"

#define DISC_SIDES 16

static void measure(import_job *job, rvg_ring footprint) {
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

static bool check(import_job *job, part_id part, rvg_ring footprint) {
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

static bool add(import_job *job, part_id part, rvg_ring footprint) {
    const char *name = job->values[PART_ROBOT] ? job->values[PART_ROBOT] : "robot";
    if (!name_is_valid(name))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_ROBOT, "\"%.70s\" is not a name: %s", name,
                        NAME_RULE);
    if (!check(job, part, footprint)) return false;
    measure(job, footprint);
    json_t *robots = json_object_get(job->result->environment, "robots");
    json_t *robot = json_pack("{s[]}", "footprint");
    return job_allocated(job, !json_object_set_new(robots, name, robot)) &&
           job_add_points(job, json_object_get(robot, "footprint"), footprint);
}

/* A regular polygon round the disc, with flat sides facing the axes. It is made of one quadrant
 * turned three times, so that its symmetry is exact. */
static bool add_disc(import_job *job) {
    double radius = 0;
    if (!option_length(job, PART_RADIUS, false, &radius)) return false;
    double half_side = radius * tan(M_PI / DISC_SIDES);
    rvg_point second = {(radius + half_side) * M_SQRT1_2, (radius - half_side) * M_SQRT1_2};
    rvg_point points[DISC_SIDES] = {
        {radius, half_side}, second, {second.y, second.x}, {half_side, radius}};
    for (int i = 4; i < DISC_SIDES; i++) points[i] = (rvg_point){-points[i - 4].y, points[i - 4].x};
    return add(job, PART_RADIUS, (rvg_ring){points, DISC_SIDES});
}

static bool add_footprint(import_job *job) {
    static const char key[] = "footprint:"; /* a whole line pasted from Nav2's parameters */
    const char *text = job->values[PART_FOOTPRINT];
    if (strncmp(text, key, strlen(key)) == 0) text += strlen(key);
    rvg_ring footprint;
    if (!option_ring(job, PART_FOOTPRINT, text + strspn(text, WHITE_SPACE), &footprint))
        return false;
    bool added = add(job, PART_FOOTPRINT, footprint);
    free((void *)footprint.points);
    return added;
}

bool robot_import(import_job *job) {
    if (job->values[PART_FOOTPRINT] && job->values[PART_RADIUS])
        return job_fail(job, IMPORT_BAD_REQUEST, PART_RADIUS,
                        "give a footprint or a radius, not both");
    if (job->values[PART_FOOTPRINT]) return add_footprint(job);
    if (job->values[PART_RADIUS]) return add_disc(job);
    return json_object_size(json_object_get(job->result->environment, "robots")) ||
           job_warn(job, "there is no robot to plan for: give a footprint or a radius");
}
