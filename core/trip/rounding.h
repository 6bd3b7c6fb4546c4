/* Rounds a path's corners. The marks are the vias and the goal, and stay where they are; a via of
 * any heading may get another. */
#ifndef CORE_TRIP_ROUNDING_H
#define CORE_TRIP_ROUNDING_H

#include "core/motion/path.h"
#include "core/trip/request.h"

/* So that the robot can take them at speed. It only ever shortens the duration. */
rvg_status round_for_speed(const trip_request *request, marked_path *way);

/* So that a differential robot drives through its vias, where that costs next to nothing, rather
 * than stop and turn on the spot. */
rvg_status round_vias(const trip_request *request, marked_path *way);

#endif
