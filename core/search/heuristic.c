#include "core/search/heuristic.h"

#include <float.h>

#include "core/base/status.h"

/* Relative. It covers rounding, and the slack by which nodes stand off the walls. */
#define ROUNDING 2e-6
/* A disc that is not about the origin can travel further than that: by its offset for each radian
 * that the robot turns. This many radians are allowed for. */
#define OFFSET_TURNS 8
/* The robot's way is about this much longer than the disc's, so without it the search would try
 * every layer at every corner. A route may then be this much dearer than the graph's cheapest; on
 * average it is 0.15 % dearer, for a fifth of the expansions. */
#define INFLATION 0.02
/* In radii. The robot's excess comes from its size, so a way that is very long for it gets no more
 * than this added to the straight line. */
#define MOST_INFLATION 8
/* In radii. Where a radian costs more than this, few layers are tried anyway and nothing is
 * inflated. */
#define DEAR_TURN 10

heuristic heuristic_for(const search_query *q, rvg_goal target, disc_search *disc) {
    const layer_stack *s = &q->graph->stack;
    double theta = target.pose.theta;
    return (heuristic){.graph = q->graph,
                       .disc = disc && disc->graph ? disc : NULL,
                       .weights = {q->weights.alpha * (1 - ROUNDING),
                                   target.any_heading ? 0 : q->weights.beta * (1 - DBL_EPSILON)},
                       .target = position(target.pose),
                       .heading = theta < 0 ? theta + TAU : theta,
                       .discount = OFFSET_TURNS * norm(s->disc_centre),
                       .inflation = 1};
}

void heuristic_inflate(heuristic *h, vec source) {
    double radius = h->graph->stack.robot->radius;
    bool turns_are_dear = h->weights.beta > DEAR_TURN * radius * h->weights.alpha;
    h->inflation =
        turns_are_dear
            ? 1
            : 1 + lesser(INFLATION, MOST_INFLATION * radius / distance(source, h->target));
}

/* The distance is known at the node's anchor, and is carried from there along its gradient. Where
 * it is convex that gives too little. It is not where two ways round an obstacle are equally long,
 * but a node there is rarely on a shortest path. */
static rvg_status length_by_disc(const heuristic *h, node_id anchor, vec at, estimate *length) {
    const disc_label *label;
    TRY(disc_search_label(h->disc, anchor, &label));
    vec offset = minus(at, label->at);
    double change = label->is_final ? dot(offset, label->gradient) : -norm(offset) * (1 + ROUNDING);
    *length = (estimate){label->distance + change - h->discount, label->is_final};
    return RVG_OK;
}

rvg_status estimate_from(const heuristic *h, rvg_pose pose, node_id anchor, estimate *found) {
    vec at = position(pose);
    estimate by_disc = {0, true};
    if (h->disc && anchor.tile != NO_ID)
        TRY(length_by_disc(h, anchor, disc_position(&h->graph->stack, at, pose.theta), &by_disc));
    double length = greater(by_disc.cost, distance(at, h->target)),
           turn = fabs(pose.theta - h->heading);
    length *= h->inflation;
    *found = (estimate){cost_of(h->weights, (rvg_travel){length, lesser(turn, TAU - turn)}),
                        by_disc.is_final};
    return RVG_OK;
}
