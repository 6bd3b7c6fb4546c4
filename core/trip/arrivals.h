/* The ways to arrive at a stop that are worth going on from. The cheapest leg to a via need not be
 * part of the cheapest trip: its heading or its gear may be the wrong one for what follows. */
#ifndef CORE_TRIP_ARRIVALS_H
#define CORE_TRIP_ARRIVALS_H

#include "core/trip/request.h"

/* Each costs a search for every heading that is tried at the next stop. */
#define MAX_ARRIVALS 5

typedef struct {
    rvg_path leg;
    int from;    /* the arrival at the stop before that the leg leaves from */
    int attempt; /* the number of the heading that it was planned for; 0 if that was left open */
    gear driving;
    rvg_totals totals; /* from the start of the trip */
    size_t pose_count; /* likewise */
} arrival;

/* Cheapest first. Starts zeroed. */
typedef struct {
    arrival at[MAX_ARRIVALS + 1];
    int count;
    double least_onward; /* the cost of the next leg from its best heading, if that is known */
} arrival_list;

/* What a search of legs runs on, and where it leaves its notes. */
typedef struct {
    const trip_request *request;
    const rvg_graph *graph;
    rvg_workspace *workspace;
    rvg_report *report;
} leg_context;

/* Fills the empty *to. `next` is the stop after `place`, or NULL at the goal. With no arrival, it
 * gives the verdict of a leg that failed. */
rvg_status find_arrivals(const leg_context *context, const arrival_list *from, rvg_goal place,
                         const rvg_goal *next, arrival_list *to);

/* Whether the arrivals at a via depend on the stop after it. */
bool looks_ahead(const planning_problem *problem, rvg_goal via);

void arrivals_clear(arrival_list *list);

static inline rvg_pose arrival_pose(const arrival *a) {
    return a->leg.poses[a->leg.count - 1];
}

#endif
