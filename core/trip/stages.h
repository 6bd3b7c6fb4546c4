/* The search from one start, through the vias, to one goal after another. It has a stage for each
 * stop, which keeps a few arrivals; so it is a dynamic program over the stops' headings. Goals
 * share the stages that do not depend on them. */
#ifndef CORE_TRIP_STAGES_H
#define CORE_TRIP_STAGES_H

#include "core/motion/path.h"
#include "core/trip/arrivals.h"
#include "core/trip/request.h"

typedef struct {
    stop_poses poses;
    arrival_list arrivals;
} stage;

typedef struct {
    const trip_request *request;
    const trip_stop *start, *goal;
    stage *stages;
    size_t count;
    size_t shared;   /* the stages before this one are the same for every goal */
    size_t reusable; /* and those before this one are planned, and were not moved for this goal */
    size_t next;     /* to plan */
    bool is_done;
    rvg_status verdict; /* RVG_OK, or why the stage `failed` was not reached */
    size_t failed;      /* the furthest that failed */
} stage_search;

/* Free *search even on failure. */
rvg_status stages_init(stage_search *search, const trip_request *request, const trip_stop *start);
void stages_free(stage_search *search);

void stages_set_goal(stage_search *search, const trip_stop *goal);

/* Forgets what a finer graph may change. A goal is set next. */
void stages_change_graph(stage_search *search);

/* Plans one stage. Fails only with what is no verdict. A stop gives way to its next pose only when
 * no finer graph may help the present one, or none will follow. */
rvg_status stages_step(stage_search *search, const leg_context *context);

/* After RVG_OK: joins the cheapest legs, and marks their ends. Free *way even on failure. */
rvg_status stages_trace(const stage_search *search, marked_path *way);

#endif
