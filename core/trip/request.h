/* A trip or a matrix, checked and put in the planners' terms. It does not change once it is made,
 * so threads share it. */
#ifndef CORE_TRIP_REQUEST_H
#define CORE_TRIP_REQUEST_H

#include "core/motion/path.h"
#include "core/trip/stop.h"

typedef ARRAY(trip_stop) stop_list;

typedef struct {
    planning_problem problem;
    planning_problem for_legs; /* the same, with a price on a round robot's turns */
    rvg_scene unzoned; /* as given, without the blocked zones that the problem's has gained */
    rvg_map *joined;   /* the extra obstacles with those zones, or NULL */
    stop_list starts, via, goals;
    double max_step;
    size_t max_poses;
    int resolution, max_resolution;
    bool anytime;
} trip_request;

/* Takes all but the stops and the resolutions. Free *request even on failure. */
rvg_status trip_request_init(trip_request *request, const rvg_trip *trip);

/* Takes the rest, and looks for each stop's first pose. A stop without one is no failure here. */
rvg_status trip_request_add_stops(trip_request *request, const rvg_trip *trip,
                                  const rvg_stop *starts, size_t start_count);

void trip_request_free(trip_request *request);

/* The stop's status. If it has no pose, *report says which stop that is, and which zone is why. */
rvg_status report_stop(const trip_request *request, rvg_stop_role role, size_t index,
                       rvg_report *report);

const stop_list *trip_request_stops(const trip_request *request, rvg_stop_role role);

/* A whole trip's path while it is improved. */
typedef struct {
    const trip_request *request;
    marked_path *way; /* its marks are the vias and the goal */
    bool any_goal_heading;
} trip_draft;

#define EMPTY_REPORT ((rvg_report){.leg = -1, .zone = -1})

#endif
