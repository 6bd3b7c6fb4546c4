#include "core/drive/expand.h"

#include "core/base/status.h"

/* A move stops this share of the way to a contact, so that the next has room to begin. */
#define SHORT_OF_CONTACT 0.97
/* A move that is cut to less than this share leads nowhere. It shrinks as the moves do. */
#define LEAST_SHARE 0.08
#define LEAST_STUCK_SHARE 0.4
/* Radians. A pose that heads this near the guide's way is on it. */
#define ON_ITS_WAY 0.8
/* Radians. A turn toward the guide's way that is slighter than this is left to the refiner. */
#define LEAST_AIM 0.02
/* Radians. One spin turns by at most this. */
#define LONGEST_SPIN 1.5

typedef struct {
    tree *tree;
    uint32_t id;
    const surroundings *near;
    double scale; /* of a whole move at the tree's refinement */
    bool met_wall, moved_freely;
} expansion;

static rvg_status try_move(expansion *e, arc whole) {
    tree *t = e->tree;
    arc move = arc_part(whole, e->scale);
    double share = free_share(e->near, move);
    e->moved_freely |= share == 1 && move.travel != 0;
    if (share == 1) return tree_extend(t, e->id, move, 1, NULL);
    e->met_wall |= move.travel != 0;
    /* A robot that cannot back off is stuck at a contact, and needs room to steer before it. */
    bool is_stuck = t->aim->problem->rules.drive.forward_only && move.travel != 0;
    if (share < (is_stuck ? LEAST_STUCK_SHARE : LEAST_SHARE * e->scale)) return RVG_OK;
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

/* 1 or -1 if the node is on its way in the gear that it has, so that other moves can wait. */
static int likely_way(const tree *t, const tree_node *n) {
    int way = n->gear * t->outward;
    double off = short_way(n->bearing - n->pose.theta + (way < 0 ? PI : 0));
    return fabs(off) < ON_ITS_WAY ? way : 0;
}

static rvg_status try_spins(expansion *e) {
    if (e->tree->aim->problem->rules.drive.type != RVG_DIFFERENTIAL) return RVG_OK;
    TRY(try_move(e, (arc){0, e->tree->moves.bend.turn}));
    return try_move(e, (arc){0, -e->tree->moves.bend.turn});
}

rvg_status expand_node(tree *t, uint32_t id, surroundings *near, bool *met_wall) {
    const planning_problem *problem = t->aim->problem;
    const rvg_drive *drive = &problem->rules.drive;
    tree_node n = t->nodes.at[id];
    expansion e = {t, id, near, ldexp(1, -t->refinement / 2), false, false};
    TRY(surroundings_gather(near, &problem->scene, n.pose, t->moves.stride));
    int likely = likely_way(t, &n), way = likely ? likely : t->outward;
    if (!n.is_half_done) TRY(try_direction(&e, way));
    bool has_more = !drive->forward_only || drive->type == RVG_DIFFERENTIAL;
    if (likely && has_more && e.moved_freely) {
        t->nodes.at[id].is_half_done = true;
        TRY(tree_put_back(t, id));
    } else {
        if (!drive->forward_only) TRY(try_direction(&e, -way));
        TRY(try_spins(&e));
    }
    *met_wall = e.met_wall;
    t->expansions++;
    return RVG_OK;
}
