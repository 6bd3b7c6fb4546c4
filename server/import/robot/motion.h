/* How an imported robot moves: its "drive" and "limits". */
#ifndef RVGD_IMPORT_MOTION_H
#define RVGD_IMPORT_MOTION_H

#include "server/import/robot/description.h"

/* Whether any option about a drive or limits is given. */
bool motion_is_given(const import_job *job);

/* Reads the members of a robot that an environment already has. */
void motion_read(const json_t *robot, robot_description *description);

/* Applies the options to the description, and writes its drive and limits into robot. */
bool motion_write(import_job *job, robot_description *description, json_t *robot);

#endif
