/* Rounds a path's corners, so that the robot can take them at speed. */
#ifndef CORE_TRIP_ROUNDING_H
#define CORE_TRIP_ROUNDING_H

#include "core/motion/path.h"
#include "core/trip/request.h"

/* Only ever shortens the duration. The marks are the vias and the goal, and stay where they are; a
 * via of any heading may get another. */
rvg_status round_corners(const trip_request *request, marked_path *way);

#endif
