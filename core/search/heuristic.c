#include "core/search/heuristic.h"

#include <float.h>

#include "core/base/status.h"

/* Relative. It covers rounding, and the slack by which nodes stand off the walls. */
#define ROUNDING 2e-6
/* A disc that is not about the origin can travel further than that: by its offset for each radian
 * that the robot turns. This many radians are allowed for. */
#define OFFSET_TURNS 8
/* The robot's way is dearer than the disc's, so without an allowance for that the search would try
 * every layer at every corner. This share of the length is allowed for the corners that it grazes.
 */
#define INFLATION 0.01
/* Most of the excess is where the way bends. For each radian, the robot's vertices and sites lie
 * further out than the disc's by this share of its radius. The robot must also either turn with the
 * way or swing wide, and this share of the cheaper is allowed. These three give the fewest
 * expansions for routes that are 0.15 % dearer than the graph's cheapest on average. */
#define BEND_WIDENING 0.25
#define BEND_TURNING 0.3
/* The most that bends add, as a share of the disc's distance. It bounds how much dearer a route can
 * be. */
#define MOST_FOR_BENDS 0.03
/* In radii. The robot's excess comes from its size, so a way that is very long for it is inflated
 * by no more than this along the straight line. */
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
    const layer_stack *s = &h->graph->stack;
    double radius = s->robot->radius, disc_radius = layer_solid(s, disc_layer(s))->extent;
    double per_turn = h->weights.beta / h->weights.alpha;
    if (per_turn > DEAR_TURN * radius) return;
    h->inflation = 1 + lesser(INFLATION, MOST_INFLATION * radius / distance(source, h->target));
    h->per_bend =
        BEND_WIDENING * disc_radius + BEND_TURNING * lesser(per_turn, radius - disc_radius);
}

/* The distance is known at the node's anchor, and is carried from there along its gradient. Where
 * it is convex that gives too little. It is not where two ways round an obstacle are equally long,
 * but a node there is rarely on a shortest path. */
static rvg_status length_by_disc(const heuristic *h, node_id anchor, vec at, estimate *length) {
    const disc_label *label;
    TRY(disc_search_label(h->disc, anchor, &label));
    vec offset = minus(at, label->at);
    double change = label->is_final ? dot(offset, label->gradient) : -norm(offset) * (1 + ROUNDING);
    double for_bends = lesser(h->per_bend * label->bends, MOST_FOR_BENDS * label->distance);
    *length = (estimate){label->distance + for_bends + change - h->discount, label->is_final};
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
