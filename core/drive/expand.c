#include "core/drive/expand.h"

#include "core/base/status.h"

/* A move stops this share of the way to a contact, so that the next has room to begin. */
#define SHORT_OF_CONTACT 0.97
/* A move that is cut to less than this share leads nowhere. It shrinks as the moves do. */
#define LEAST_SHARE 0.08
/* The same two for a robot that cannot reverse. */
#define ROOM_TO_STEER 0.5
#define LEAST_STUCK_SHARE 0.4
/* A bend that is cut to less than this share is tried again, each time so many times gentler. */
#define EASING_SHARE 0.3
#define EASING_RATIO 3
#define EASING_TRIES 5
/* A line, two bends, and a bend toward the guide's way. */
#define MOST_MOVES 4
/* Radians. A pose that heads this near the guide's way is on it. */
#define ON_ITS_WAY 0.8
/* Radians. A turn toward the guide's way that is slighter than this is left to the refiner. */
#define LEAST_AIM 0.02
/* Radians. One that is wider is made of whole bends, or on the spot. */
#define WIDEST_AIM 1.0
/* Radians. One spin turns by at most this. */
#define LONGEST_SPIN 1.5

typedef struct {
    tree *tree;
    uint32_t id;
    const surroundings *near;
    double scale; /* of a whole move at the tree's refinement */
    bool met_wall, moved_freely;
} expansion;

/* Beside a wall the tail swings into it on any tight bend. The tightest bend that fits widens the
 * gap, so the next can be tighter, and a few of them lead away. */
static rvg_status try_easing(expansion *e, arc bend) {
    for (int i = 0; i < EASING_TRIES; i++) {
        bend.turn /= EASING_RATIO;
        if (free_share(e->near, bend) == 1)
            return tree_extend(e->tree, e->id, bend, EASING, 1, NULL);
    }
    return RVG_OK;
}

/* Cells get smaller only where all of the moves are cut short. In an aisle the bends are, but the
 * line is not, and fine cells along its whole length would be many. */
static rvg_status try_moves(expansion *e, const arc *moves, int count) {
    tree *t = e->tree;
    double shares[MOST_MOVES], longest = 0;
    for (int i = 0; i < count; i++) {
        shares[i] = free_share(e->near, moves[i]);
        longest = greater(longest, shares[i]);
    }
    bool drives = moves[0].travel != 0;
    /* A robot that cannot back off is stuck at a contact, and needs room to steer before it. */
    bool is_stuck = drives && t->aim->problem->rules.drive.forward_only;
    e->moved_freely |= drives && longest == 1;
    for (int i = 0; i < count; i++) {
        if (shares[i] == 1) {
            bool threads = i == 0 && count > 2 && shares[1] < 1 && shares[2] < 1;
            TRY(tree_extend(t, e->id, moves[i], threads ? THREADING : WHOLE_MOVE, 1, NULL));
            continue;
        }
        e->met_wall |= drives;
        bool is_tight_bend = i == 1 || i == 2;
        if (drives && is_tight_bend && shares[0] == 1 && shares[i] < EASING_SHARE)
            TRY(try_easing(e, (arc){moves[0].travel, moves[i].turn}));
        if (shares[i] < (is_stuck ? LEAST_STUCK_SHARE : LEAST_SHARE * e->scale)) continue;
        double kept = is_stuck ? ROOM_TO_STEER : SHORT_OF_CONTACT;
        TRY(tree_extend(t, e->id, arc_part(moves[i], kept * shares[i]), CUT_SHORT, kept * longest,
                        NULL));
    }
    return RVG_OK;
}

/* way is 1 for moves along the heading, and -1 against it. */
static rvg_status try_direction(expansion *e, int way) {
    const tree *t = e->tree;
    const planning_problem *problem = t->aim->problem;
    const tree_node *n = &t->nodes.at[e->id];
    double stride = e->scale * t->moves.stride;
    arc bend = arc_part(t->moves.bend, e->scale);
    double off = short_way(n->bearing - n->pose.theta + (way < 0 ? PI : 0));
    bool is_off = fabs(off) > LEAST_AIM;
    bool can_aim =
        !problem->turn_on_spot && fabs(off) < lesser(bend.turn * stride / bend.travel, WIDEST_AIM);
    arc moves[MOST_MOVES] = {{way * stride, 0},
                             {way * bend.travel, bend.turn},
                             {way * bend.travel, -bend.turn},
                             {way * stride, off}};
    TRY(try_moves(e, moves, problem->turn_on_spot ? 1 : MOST_MOVES - !(is_off && can_aim)));
    if (problem->rules.drive.type != RVG_DIFFERENTIAL || !is_off || can_aim) return RVG_OK;
    return try_moves(e, &(arc){0, clamp(off, -LONGEST_SPIN, LONGEST_SPIN)}, 1);
}

/* 1 or -1 if the node is on its way in the gear that it has, so that other moves can wait. */
static int likely_way(const tree *t, const tree_node *n) {
    int way = n->gear * t->outward;
    double off = short_way(n->bearing - n->pose.theta + (way < 0 ? PI : 0));
    return fabs(off) < ON_ITS_WAY ? way : 0;
}

static rvg_status try_spins(expansion *e) {
    if (e->tree->aim->problem->rules.drive.type != RVG_DIFFERENTIAL) return RVG_OK;
    double turn = e->scale * e->tree->moves.bend.turn;
    return try_moves(e, (arc[]){{0, turn}, {0, -turn}}, 2);
}

rvg_status expand_node(tree *t, uint32_t id, surroundings *near, bool *met_wall) {
    const planning_problem *problem = t->aim->problem;
    const rvg_drive *drive = &problem->rules.drive;
    tree_node n = t->nodes.at[id];
    expansion e = {t, id, near, ldexp(1, -tree_halvings(t, &n)), false, false};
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
