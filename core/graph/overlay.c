#include "core/graph/overlay.h"

#include "core/collision/motion.h"

static bool meets_obstacle(const layer_stack *s, rvg_pose from, rvg_pose to) {
    step motion = linear_step(from, to);
    return step_obstruction(&s->extra->index, s->robot, &motion, FOR_PLANNING) != NULL;
}

bool obstacle_cuts_edge(const rvg_graph *graph, node_id from, edge e) {
    const layer_stack *s = &graph->stack;
    const node *a = node_at(graph, from), *b = node_at(graph, edge_end(e));
    bool ends_in_even_layer = b->layer < s->layers;
    if (e.kind == MOVE && ends_in_even_layer)
        return solid_is_blocked(layer_solid(s, b->layer), &s->added, a->at, b->at);
    rvg_pose first = pose_at(a->at, layer_heading(s, graph->tiles[from.tile], a->layer));
    rvg_pose last = pose_at(b->at, first.theta + edge_turn(graph, from, e).angle);
    /* Between an aisle layer and a site, the turn is made at the site. */
    rvg_pose middle = a->turns ? pose_at(a->at, last.theta) : pose_at(b->at, first.theta);
    return meets_obstacle(s, first, middle) || meets_obstacle(s, middle, last) ||
           (ends_in_even_layer &&
            solid_is_blocked(layer_solid(s, b->layer), &s->added, b->at, b->at));
}
