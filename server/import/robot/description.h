/* A robot as its file and the options describe it, and the readers of those files. */
#ifndef RVGD_IMPORT_DESCRIPTION_H
#define RVGD_IMPORT_DESCRIPTION_H

#include <math.h>

#include "server/import/job.h"

/* rvg_drive_type, in its order, after a zero that states nothing. */
typedef enum { DRIVE_UNSTATED, DRIVE_HOLONOMIC, DRIVE_DIFFERENTIAL, DRIVE_STEERED } stated_drive;

/* Zero stands for what is not stated. */
typedef struct {
    rvg_ring footprint; /* owns its points */
    double radius;      /* of a round robot, which has no footprint */
    stated_drive drive;
    double turning_radius;
    bool forward_only;
    double speed, reverse_speed, turn_rate, acceleration;
} robot_description;

/* Lowers a limit to a stated size. Files hold 0 as a placeholder, which states nothing. */
static inline void tighten_limit(double *limit, double stated) {
    if (fabs(stated) > 0 && (*limit == 0 || fabs(stated) < *limit)) *limit = fabs(stated);
}

/* Also sets job->filter, if the parameters have a speed filter. */
bool describe_from_nav2(import_job *job, json_t *parameters, robot_description *robot);
bool describe_from_factsheet(import_job *job, const json_t *factsheet, robot_description *robot);

/* Sets the footprint, unless every envelope is a placeholder. */
bool describe_from_envelopes(import_job *job, const json_t *envelopes, robot_description *robot);

/* A member of a factsheet's object, under its name in 2.x or else in 3.0; or NULL. */
const json_t *factsheet_member(const json_t *object, const char *name_in_2, const char *name_in_3);

#endif
