/* One half of a Hybrid A*: a tree of exact poses that grows from one end of a leg toward the other.
 *
 * A pose is dropped if a cheaper one lies in its cell of position and heading. Where every move is
 * cut short, it gets a second chance in a cell that is as much smaller, and in a queue that has a
 * fixed share of the expansions. So the grid is fine only where room is scarce, and never holds up
 * the rest. A tree that runs out of poses refines its cells and moves, and goes on from those that
 * it has.
 *
 * The goal's tree grows backward in time. Arcs are told outward from the root in both trees, but
 * gears are always those in which the robot will really drive. */
#ifndef CORE_DRIVE_TREE_H
#define CORE_DRIVE_TREE_H

#include "core/base/heap.h"
#include "core/base/table.h"
#include "core/drive/arc.h"
#include "core/guide/guide.h"

typedef struct {
    rvg_pose pose;
    double cost, estimate; /* from the root, and on to the other end */
    double guess;          /* the estimate as it first was, by which the poses of a cell compare */
    double bearing;        /* of the guide's way from here */
    uint32_t parent;       /* NO_ID at a root */
    gear gear;             /* of the last move that was not a spin */
    bool is_open, is_cramped;
    bool is_half_done; /* its likelier moves have been tried, and the others wait */
} tree_node;

/* The sizes of a search's moves, which follow from the robot and its turning radius. */
typedef struct {
    double stride; /* of a line */
    arc bend;      /* forward and to the left, as tight as the search drives */
} move_sizes;

typedef struct {
    vec at, downhill;
    double cost;
} guide_sample;

/* Starts zeroed, and may be planted again. */
typedef struct {
    const objective *aim;
    int outward; /* 1 from the start, -1 from the goal */
    rvg_goal root, target;
    vec axis; /* of the grid, which turns with the leg */
    move_sizes moves;
    int refinement;
    double greed; /* the estimate's weight in the order of expansion */
    double limit; /* a pose whose cost and estimate reach this is of no use */
    guide field;
    bool is_guided; /* false if the guide knows no way, so that estimates are straight lines */
    ARRAY(guide_sample) samples;
    cell_table sample_cells;
    ARRAY(tree_node) nodes;
    min_heap open, cramped;
    cell_table cells;
    cell_table meeting_cells; /* coarse: the cheapest expanded pose in each */
    size_t pops, expansions;
} tree;

/* A tree with no nodes yet. */
rvg_status tree_plant(tree *t, const objective *aim, int outward, rvg_goal root, rvg_goal target);
rvg_status tree_add_root(tree *t, double heading, gear driving);

/* How often a node's moves, and the cells that they lead into, are halved. */
int tree_halvings(const tree *t, const tree_node *n);

/* All but a whole move get a second chance, among their own kind, in a finer cell. */
typedef enum {
    WHOLE_MOVE,
    CUT_SHORT,
    THREADING,  /* a line where no bend fits: only a heading that is just right gets far */
    EASING,     /* a gentle bend where a tight one does not fit */
    ONTO_A_GATE /* competes with none */
} move_kind;

/* Adds the end of a free move, unless it is of no use. room is the share of its length that the
 * longest of the parent's moves had. *added, if not NULL, becomes the new node or NO_ID. */
rvg_status tree_extend(tree *t, uint32_t parent, arc move, move_kind kind, double room,
                       uint32_t *added);

/* The next node to expand, or NO_ID if none is left. */
uint32_t tree_pop(tree *t);

/* Opens a node that was just popped again, after its estimate has risen or it is half done. */
rvg_status tree_put_back(tree *t, uint32_t id);

/* Halves the cells, and opens every node again. */
rvg_status tree_refine(tree *t);

rvg_status tree_set_greed(tree *t, double greed);

/* The guide's cost from p to the other end, and the direction of its way. */
rvg_status tree_distance(tree *t, vec p, double *cost, vec *downhill);

/* Makes an expanded node known to tree_partner. */
rvg_status tree_publish(tree *t, uint32_t id);

/* The published node of t that promises the cheapest join to a node of the other tree, if that
 * promise is below *promise, which it lowers; otherwise NO_ID. */
uint32_t tree_partner(const tree *t, const tree_node *other, double *promise);

size_t tree_bytes(const tree *t);
void tree_free(tree *t);

#endif
