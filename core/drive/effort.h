/* How greedy a Hybrid A* is, and when it stops. */
#ifndef CORE_DRIVE_EFFORT_H
#define CORE_DRIVE_EFFORT_H

#include "core/drive/hybrid.h"

/* For a search whose trees have their roots. */
bool is_long_haul(const hybrid_search *s);

/* The estimate's weight. It falls some time after the first route. */
double greed_now(const hybrid_search *s);

/* After the first route, the search goes on for longer the more there may be to gain. This is the
 * share of that time that is gone. */
double patience_spent(const hybrid_search *s);

/* Whether a tree that has run out of poses is past refining. */
bool is_trapped(const tree *t);

/* effort is the expansions that a search without a route may make, or a few more on a long leg. */
bool is_over_budget(const hybrid_search *s, size_t effort);

#endif
