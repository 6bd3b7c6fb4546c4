#include "server/vda5050/nodes.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Radians, about 171 degrees. Nearer to half a circle, an error in the robot's own heading could
 * make the other way round the short one, and that way may collide. */
#define MOST_TURN 2.99
/* Where a whole circle is free, the short way only has to be plain to a reader of the order. */
#define MOST_FREE_TURN 3.13

/* Relative to its coordinates, how far rounding takes a pose off the line that it was put on. */
#define OFF_LINE (32 * DBL_EPSILON)

/* The headings that the robot must be told of at one place, from its arrival to its departure. */
typedef struct {
    double *items;
    size_t count;
} heading_list;

static rvg_step step_from(const rvg_path *path, size_t pose) {
    return rvg_step_between(RVG_HOLONOMIC, path->poses[pose], path->poses[pose + 1]);
}

static bool turns_freely(const rvg_trip *trip, rvg_pose at) {
    if (trip->cancel.requested && trip->cancel.requested(trip->cancel.context)) return false;
    enum { QUARTERS = 4 };
    rvg_pose circle[QUARTERS + 1];
    for (int i = 0; i <= QUARTERS; i++) circle[i] = (rvg_pose){at.x, at.y, i * M_PI / 2};
    rvg_verdict verdict;
    return rvg_validate(trip, circle, QUARTERS + 1, 0, &verdict) == RVG_OK &&
           verdict.reason == RVG_VALID;
}

/* Adds a turn in one direction, in as few equal parts as are safe. */
static void add_turn(const rvg_trip *trip, heading_list *headings, double turn, rvg_pose end) {
    double begin = headings->items[headings->count - 1];
    size_t parts = (size_t)ceil(fabs(turn) / MOST_TURN);
    size_t free_parts = (size_t)ceil(fabs(turn) / MOST_FREE_TURN);
    if (free_parts < parts && turns_freely(trip, end)) parts = free_parts;
    for (size_t i = 1; i < parts; i++)
        headings->items[headings->count++] =
            remainder(begin + turn * (double)i / (double)parts, 2 * M_PI);
    if (parts > 0) headings->items[headings->count++] = end.theta;
}

/* Returns the last of the poses at first's place. There are no more headings than those poses. */
static size_t gather_headings(const rvg_trip *trip, const rvg_path *path, size_t first,
                              heading_list *headings) {
    headings->items[0] = path->poses[first].theta;
    headings->count = 1;
    double turned = 0; /* since the last heading */
    size_t pose = first;
    for (; pose + 1 < path->count; pose++) {
        rvg_step step = step_from(path, pose);
        if (step.motion != RVG_TURN) break;
        if (turned * step.turn < 0 && fmin(fabs(turned), fabs(step.turn)) > SAME_HEADING) {
            add_turn(trip, headings, turned, path->poses[pose]);
            turned = 0;
        }
        turned += step.turn;
    }
    if (fabs(turned) > SAME_HEADING) add_turn(trip, headings, turned, path->poses[pose]);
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
        bool leaves = next >= needed;
        *node = (order_node){pose, pose + leaves, headings->items[next], headings->items[last]};
        if (leaves) return;
        if (edges_hold_heading && next + 1 < last) next++;
        node->edge_heading = headings->items[next];
    }
}

/* Whether the edge from a node, which ends at a pose, may take in the next step too: it goes
 * straight on, under the same limit. A robot may slow down for every node. */
static bool goes_straight_on(const rvg_trajectory *trajectory, const order_node *node) {
    const rvg_pose *poses = trajectory->path.poses;
    rvg_pose a = poses[node->pose], b = poses[node->end], c = poses[node->end + 1];
    double onward = (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y);
    double area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    double size = fmax(fabs(a.x) + fabs(a.y), fabs(c.x) + fabs(c.y));
    return onward > 0 && fabs(area) <= OFF_LINE * size * hypot(c.x - a.x, c.y - a.y) &&
           fabs(rvg_step_between(RVG_HOLONOMIC, a, b).turn) <= SAME_HEADING &&
           fabs(rvg_step_between(RVG_HOLONOMIC, a, c).turn) <= SAME_HEADING &&
           trajectory->waypoints[node->pose].speed_limit ==
               trajectory->waypoints[node->end].speed_limit;
}

bool nodes_lay_out(const rvg_trip *trip, const rvg_trajectory *trajectory, bool edges_hold_heading,
                   node_list *nodes) {
    const rvg_path *path = &trajectory->path;
    *nodes = (node_list){malloc(path->count * sizeof *nodes->items), 0};
    heading_list headings = {malloc(path->count * sizeof *headings.items), 0};
    bool has_memory = nodes->items && headings.items;
    const rvg_leg *leg = trajectory->legs; /* the last one ends at the last pose */
    for (size_t pose = 0; has_memory && pose < path->count; pose++) {
        while (leg->pose < pose) leg++;
        bool is_asked_for = pose == 0 || pose == leg->pose || trip->max_step > 0;
        if (!is_asked_for && goes_straight_on(trajectory, &nodes->items[nodes->count - 1])) {
            nodes->items[nodes->count - 1].end++;
            continue;
        }
        pose = gather_headings(trip, path, pose, &headings);
        add_place(nodes, &headings, pose, pose + 1 == path->count, edges_hold_heading);
    }
    free(headings.items);
    return has_memory;
}
