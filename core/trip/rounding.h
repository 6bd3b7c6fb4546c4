/* Rounds a path's corners. The stops stay where they are; one of any heading may get another. */
#ifndef CORE_TRIP_ROUNDING_H
#define CORE_TRIP_ROUNDING_H

#include "core/trip/request.h"

/* So that the robot can take them at speed. It only ever shortens the duration. */
rvg_status round_for_speed(trip_draft draft);

/* So that a differential robot drives through its vias, where that costs next to nothing, rather
 * than stop and turn on the spot. */
rvg_status round_vias(trip_draft draft);

#endif
