/* Replaces the part of a path round one of its poses with a smooth bend. */
#ifndef CORE_TRIP_BEND_H
#define CORE_TRIP_BEND_H

#include "core/cost/objective.h"
#include "core/timing/profile.h"
#include "core/trip/request.h"

/* The fraction t, less than 1, of the step that leaves a pose. */
typedef struct {
    size_t pose;
    double t;
} path_place;

/* The part of the path that a bend would replace. */
typedef struct {
    path_place from, to;
    size_t first, last;      /* the poses between which it is priced, with room to change speed */
    double price, tightness; /* as it is now */
} bend_window;

typedef struct {
    bend_window window;
    route poses;       /* from window.first to window.last */
    size_t begin, end; /* the new ones among them, with the window's two ends */
    size_t apex;
    double gain; /* in seconds under minimize_time, and otherwise in the objective's lengths */
} bend;

typedef struct {
    const trip_request *request;
    const planning_problem *problem;
    marked_path *way; /* its marks are the vias and the goal */
    bool any_goal_heading;
    double robot_radius;
    objective aim;
    speed_profile profile;
    bend trial, best;

    size_t focus;               /* the pose that is bent round */
    bool is_via, keeps_heading; /* of that pose */
    gear gear;
} bender;

bender bender_for(trip_draft draft);
void bender_free(bender *b);

/* Sets the pose that the next bends go round; a via near it takes its place. Only a bend that
 * gains more than least_gain will be kept. */
void bender_focus(bender *b, size_t pose, double least_gain);

/* Tries bends of a radius in the window that reaches so far back (low) and ahead (high), or up to a
 * stop or a cusp. They go straight across, and with by_apex round the outside of the corner too; a
 * via stays where it is. Keeps the best that is free in b->best, and raises *potential to the most
 * that any would gain, free or not. */
rvg_status try_bends(bender *b, double radius, span reach, bool by_apex, double *potential);

/* Puts b->best into the path. The poses up to its window keep their indices. */
rvg_status apply_bend(bender *b);

static inline step bender_step(const bender *b, size_t i) {
    return path_step(b->problem->rules.drive.type, b->way->path.poses[i],
                     b->way->path.poses[i + 1]);
}

#endif
