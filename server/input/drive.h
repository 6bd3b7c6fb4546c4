/* Reads how a robot moves. */
#ifndef RVGD_INPUT_DRIVE_H
#define RVGD_INPUT_DRIVE_H

#include "core/rvg.h"
#include "server/input/field.h"

/* By rvg_drive_type, and ending in NULL. */
extern const char *const drive_names[];

/* Each fills in a zeroed result, which a missing field leaves as it is. */
bool read_drive(const field *at, rvg_drive *drive);
bool read_limits(const field *at, rvg_limits *most);

#endif
