/* The robot of an imported environment. */
#ifndef RVGD_IMPORT_ROBOT_H
#define RVGD_IMPORT_ROBOT_H

#include "server/import/job.h"

/* Adds the robot that the options and the robot file describe, if any, and sets its sizes in job.
 * An option overrides the file. */
bool robot_import(import_job *job);

#endif
