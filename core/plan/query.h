/* A public query, checked and put in the search's terms. */
#ifndef CORE_PLAN_QUERY_H
#define CORE_PLAN_QUERY_H

#include "core/search/terminal.h"

/* Scaled so that no weight can overflow a cost. */
weights weights_of(const rvg_query *query);

/* Checks the weights and the start. */
rvg_status make_search_query(search_query *q, const rvg_graph *graph, const rvg_query *query);

/* Gives a goal of any heading one that is free. */
rvg_status check_goal(const search_query *q, rvg_goal *goal);

#endif
