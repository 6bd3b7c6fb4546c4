#include "core/drive/expand.h"

#include "core/base/status.h"

/* A move stops this share of the way to a contact, so that the next has room to begin. */
#define SHORT_OF_CONTACT 0.97
/* A move that is cut to less than this share leads nowhere. It halves with each refinement. */
#define LEAST_SHARE 0.08
/* Radians. A turn toward the guide's way that is slighter than this is left to the refiner. */
#define LEAST_AIM 0.02
/* Radians. One spin turns by at most this. */
#define LONGEST_SPIN 1.5

typedef struct {
    tree *tree;
    uint32_t id;
    const surroundings *near;
    double scale; /* of a whole move at the tree's refinement */
    bool met_wall;
} expansion;

static rvg_status try_move(expansion *e, arc whole) {
    tree *t = e->tree;
    arc move = arc_part(whole, e->scale);
    double share = free_share(e->near, move);
    if (share == 1) return tree_extend(t, e->id, move, 1, NULL);
    e->met_wall |= move.travel != 0;
    if (share < ldexp(LEAST_SHARE, -t->refinement / 2)) return RVG_OK;
    /* A robot that cannot back off is stuck at a contact, and needs room to steer before it. */
    bool is_stuck = t->aim->problem->rules.drive.forward_only && move.travel != 0;
    share *= is_stuck ? 0.5 : SHORT_OF_CONTACT;
    return tree_extend(t, e->id, arc_part(move, share), share * e->scale, NULL);
}

/* way is 1 for moves along the heading, and -1 against it. */
static rvg_status try_direction(expansion *e, int way) {
    const tree *t = e->tree;
    const planning_problem *problem = t->aim->problem;
    const tree_node *n = &t->nodes.at[e->id];
    move_sizes size = t->moves;
    double off = short_way(n->bearing - n->pose.theta + (way < 0 ? PI : 0));
    TRY(try_move(e, (arc){way * size.stride, 0}));
    bool is_off = fabs(off) > LEAST_AIM;
    if (problem->rules.drive.type == RVG_DIFFERENTIAL && is_off &&
        (problem->turn_on_spot || fabs(off) > size.bend.turn))
        TRY(try_move(e, (arc){0, clamp(off, -LONGEST_SPIN, LONGEST_SPIN) / e->scale}));
    if (problem->turn_on_spot) return RVG_OK;
    for (int hand = -1; hand <= 1; hand += 2)
        TRY(try_move(e, (arc){way * size.bend.travel, hand * size.bend.turn}));
    if (is_off && fabs(off) < size.bend.turn * size.stride / size.bend.travel && fabs(off) < 1)
        TRY(try_move(e, (arc){way * size.stride, off}));
    return RVG_OK;
}

rvg_status expand_node(tree *t, uint32_t id, surroundings *near, bool *met_wall) {
    const planning_problem *problem = t->aim->problem;
    expansion e = {t, id, near, ldexp(1, -t->refinement / 2), false};
    TRY(surroundings_gather(near, &problem->scene, t->nodes.at[id].pose, t->moves.stride));
    TRY(try_direction(&e, t->outward));
    if (!problem->rules.drive.forward_only) TRY(try_direction(&e, -t->outward));
    for (int hand = -1; problem->rules.drive.type == RVG_DIFFERENTIAL && hand <= 1; hand += 2)
        TRY(try_move(&e, (arc){0, hand * t->moves.bend.turn}));
    *met_wall = e.met_wall;
    t->expansions++;
    return RVG_OK;
}
