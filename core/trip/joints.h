/* Refines a trip across its vias of any heading, which each leg alone had to take as fixed. */
#ifndef CORE_TRIP_JOINTS_H
#define CORE_TRIP_JOINTS_H

#include "core/motion/path.h"
#include "core/trip/request.h"

/* The marks are the vias and the goal. They keep their places, and follow their poses. */
rvg_status refine_joints(const trip_request *request, marked_path *way);

#endif
