/* When a trip or a matrix goes on to a finer graph, and to which. */
#ifndef CORE_TRIP_RESOLUTION_H
#define CORE_TRIP_RESOLUTION_H

#include "core/trip/request.h"

/* Whether a search's status is an answer about one graph, rather than a reason to give up. */
bool is_verdict(rvg_status status);

/* Whether a finer graph may give a path after this failure. */
bool finer_may_help(rvg_status verdict);

/* Whether a finer graph is worth a search, after any verdict. */
bool wants_finer(const trip_request *request, rvg_status verdict);

/* Whether a caller's graph is the one that was asked for. */
bool graph_suits(const rvg_graph *graph, int resolution);

/* 0 after the last. */
int next_resolution(const trip_request *request, int resolution);

#endif
