#include "core/search/heuristic.h"

#include "core/base/status.h"

/* Edges are floats, and the landmarks' distances sums of them; this share covers their rounding. */
#define ROUNDING 2e-6f

static void include_port(target *t, const rvg_graph *graph, const port *p) {
    const mark *marks = marks_of(graph, p->node) + 1;
    float length = (float)p->length;
    for (uint32_t i = 0; i < graph->header->landmarks; i++) {
        float through = (marks[i].distance + length) * (1 - ROUNDING);
        float short_of = marks[i].distance * (1 + ROUNDING) - length * (1 - ROUNDING);
        t->nearest[i] = through < t->nearest[i] ? through : t->nearest[i];
        t->furthest[i] = short_of > t->furthest[i] ? short_of : t->furthest[i];
    }
}

rvg_status heuristic_set_goal(heuristic *bound, const search_query *q, const terminal *goal) {
    double theta = goal->place.pose.theta;
    bound->graph = q->graph;
    bound->weights = (weights){q->weights.alpha,
                               goal->place.any_heading ? 0 : q->weights.beta * (1 - ROUNDING / 10)};
    bound->goal = position(goal->place.pose);
    bound->heading = theta < 0 ? theta + TAU : theta;
    bound->targets.count = 0;
    for (const port *p = goal->ports.at; p < goal->ports.at + goal->ports.count; p++) {
        if (p->node >= q->graph->header->nodes) continue; /* one that a detour added */
        target *t = target_of(bound, p->node);
        if (!t) {
            TRY_MEMORY(PUSH(bound->targets,
                            (target){.component = marks_of(q->graph, p->node)->component}));
            t = &LAST(bound->targets);
            for (int i = 0; i < MAX_LANDMARKS; i++) {
                t->nearest[i] = INFINITY;
                t->furthest[i] = -INFINITY;
            }
        }
        include_port(t, q->graph, p);
    }
    return RVG_OK;
}
