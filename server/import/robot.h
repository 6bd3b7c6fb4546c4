/* The robot of an imported environment. */
#ifndef RVGD_IMPORT_ROBOT_H
#define RVGD_IMPORT_ROBOT_H

#include "server/import/job.h"

/* Adds the robot of the footprint or radius option, if there is one, and sets its sizes in job. */
bool robot_import(import_job *job);

#endif
