#include "core/plan/query.h"

#include "core/base/status.h"

/* Where a weight is 0, this much of the other breaks ties: a radian counts as this many radii, or
 * the map's diagonal as this many radians. */
#define TIE_BREAK 1e-4

rvg_query rvg_default_query(void) {
    return (rvg_query){.alpha = 1, .refine = true};
}

weights weights_of(const rvg_query *query) {
    double larger = greater(query->alpha, query->beta);
    return (weights){query->alpha / larger, query->beta / larger};
}

rvg_status make_search_query(search_query *q, const rvg_graph *graph, const rvg_query *query) {
    if (!(query->alpha >= 0 && query->beta >= 0 && query->alpha + query->beta > 0) ||
        isinf(query->alpha) || isinf(query->beta))
        return RVG_BAD_ARGUMENT;
    const layer_stack *s = &graph->stack;
    weights w = weights_of(query);
    double across = distance(s->map->bounds.low, s->map->bounds.high);
    *q = (search_query){.graph = graph,
                        .scene = {s->map, query->extra, s->robot},
                        .weights = {greater(w.alpha, TIE_BREAK * w.beta / across),
                                    greater(w.beta, TIE_BREAK * w.alpha * s->robot->radius)},
                        .turns_are_free = query->beta == 0,
                        .cancel = query->cancel};
    return rvg_check_pose(&q->scene, query->start);
}

rvg_status check_goal(const search_query *q, rvg_goal *goal) {
    TRY(rvg_find_free_pose(&q->scene, goal->pose, goal->any_heading, 0, q->cancel, &goal->pose));
    goal->pose.theta = wrap_angle(goal->pose.theta);
    return RVG_OK;
}
