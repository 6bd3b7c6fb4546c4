#include "server/vda5050/nodes.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Radians, about 171 degrees. Nearer to half a circle, an error in the robot's own heading could
 * make the other way round the short one, and nobody has checked that way for collisions. */
#define MOST_TURN 2.99

/* The headings that the robot must be told of at one place, from its arrival to its departure. */
typedef struct {
    double *items;
    size_t count;
} heading_list;

static rvg_step step_from(const rvg_path *path, size_t pose) {
    return rvg_step_between(RVG_HOLONOMIC, path->poses[pose], path->poses[pose + 1]);
}

/* Adds a turn in one direction, in as few equal parts as MOST_TURN allows. */
static void add_turn(heading_list *headings, double turn, double end) {
    double begin = headings->items[headings->count - 1];
    size_t parts = (size_t)ceil(fabs(turn) / MOST_TURN);
    for (size_t i = 1; i < parts; i++)
        headings->items[headings->count++] =
            remainder(begin + turn * (double)i / (double)parts, 2 * M_PI);
    if (parts > 0) headings->items[headings->count++] = end;
}

/* Returns the last of the poses at first's place. There are no more headings than those poses. */
static size_t gather_headings(const rvg_path *path, size_t first, heading_list *headings) {
    headings->items[0] = path->poses[first].theta;
    headings->count = 1;
    double turned = 0; /* since the last heading */
    size_t pose = first;
    for (; pose + 1 < path->count; pose++) {
        rvg_step step = step_from(path, pose);
        if (step.motion != RVG_TURN) break;
        if (turned * step.turn < 0 && fmin(fabs(turned), fabs(step.turn)) > SAME_HEADING) {
            add_turn(headings, turned, path->poses[pose].theta);
            turned = 0;
        }
        turned += step.turn;
    }
    if (fabs(turned) > SAME_HEADING) add_turn(headings, turned, path->poses[pose].theta);
    headings->items[headings->count - 1] = path->poses[pose].theta;
    assert(headings->count <= pose - first + 1);
    return pose;
}

/* Deals the headings out in order: to a node, to its edge if that stays and can hold one, and so
 * on. */
static void add_place(node_list *nodes, const heading_list *headings, size_t pose, bool is_goal,
                      bool edges_hold_heading) {
    size_t last = headings->count - 1;
    /* The edge that leaves gives the last heading, and the one that arrived gave the first. */
    size_t needed = is_goal || last == 0 ? last : last - 1;
    size_t next = nodes->count == 0 || last == 0 ? 0 : 1;
    for (;; next++) {
        order_node *node = &nodes->items[nodes->count++];
        *node = (order_node){pose, headings->items[next], next < needed, headings->items[last]};
        if (!node->stays) return;
        if (edges_hold_heading && next + 1 < last) next++;
        node->edge_heading = headings->items[next];
    }
}

bool nodes_lay_out(const rvg_path *path, bool edges_hold_heading, node_list *nodes) {
    *nodes = (node_list){malloc(path->count * sizeof *nodes->items), 0};
    heading_list headings = {malloc(path->count * sizeof *headings.items), 0};
    bool has_memory = nodes->items && headings.items;
    for (size_t pose = 0; has_memory && pose < path->count; pose++) {
        pose = gather_headings(path, pose, &headings);
        add_place(nodes, &headings, pose, pose + 1 == path->count, edges_hold_heading);
    }
    free(headings.items);
    return has_memory;
}
