/* Refines a trip across its vias of any heading, which each leg alone had to take as fixed. */
#ifndef CORE_TRIP_JOINTS_H
#define CORE_TRIP_JOINTS_H

#include "core/trip/request.h"

/* The stops keep their places, and the marks follow their poses. */
rvg_status refine_joints(trip_draft draft);

#endif
