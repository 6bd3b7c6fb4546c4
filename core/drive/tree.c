#include "core/drive/tree.h"

#include "core/base/status.h"
#include "core/geometry/robot.h"

/* Radians. A bend turns by at most this. */
#define BEND_TURN 0.45
/* In radii: the bounds on a stride, which is otherwise as long as such a bend. */
#define SHORTEST_STRIDE 0.6
#define LONGEST_STRIDE 1.5
#define DIFFERENTIAL_STRIDE 1.0
/* A cell's size, as a share of the move that leads into it. Below 0.7 every move leaves its cell.
 */
#define CELL_SHARE 0.6
/* In strides. An expanded cell is taken over only by a pose that is better by this much. */
#define REOPENING_GAIN 0.3
/* In strides: about what a move away from the goal adds to a cost and its estimate. */
#define SECOND_HALF 1.0
/* The share of a turn's time that is taken to come on top of the driving. */
#define TURN_OVERLAP 0.5
/* At most one pose in so many comes from the cramped queue, while the other has any. */
#define CRAMPED_INTERVAL 5
/* In strides. This near to its root a tree is finer, since the ends decide the manoeuvre. */
#define NEAR_ROOT 1.0
/* How many times more headings are told apart among lines that thread a narrow place. */
#define THREADING_HEADINGS 16
/* In strides: see sampled_distance. */
#define SAMPLE_CELL 0.25
/* Two trees meet in cells of this many strides, and of this many headings. */
#define MEETING_CELL 2.0
#define MEETING_HEADINGS 12

static move_sizes choose_moves(const planning_problem *problem) {
    double radius = problem->scene.robot->radius, turning = problem->rules.drive.turning_radius;
    if (turning == 0) {
        double stride = DIFFERENTIAL_STRIDE * radius;
        return (move_sizes){stride, {stride, BEND_TURN}};
    }
    double stride = clamp(BEND_TURN * turning, SHORTEST_STRIDE * radius, LONGEST_STRIDE * radius);
    double turn = lesser(BEND_TURN, stride / turning);
    return (move_sizes){stride, {turn * turning, turn}};
}

rvg_status tree_plant(tree *t, const objective *aim, int outward, rvg_goal root, rvg_goal target) {
    t->aim = aim;
    t->outward = outward;
    t->root = root;
    t->target = target;
    t->axis = rotation(root.pose.theta);
    t->moves = choose_moves(aim->problem);
    t->refinement = 0;
    t->greed = 1;
    t->limit = INFINITY;
    t->nodes.count = t->open.count = t->cramped.count = t->pops = t->expansions = 0;
    table_clear(&t->cells);
    table_clear(&t->meeting_cells);
    table_clear(&t->sample_cells);
    t->samples.count = 0;
    TRY(guide_begin(&t->field, aim, position(target.pose), position(root.pose), outward > 0));
    double cost;
    vec downhill;
    TRY(guide_cost(&t->field, position(root.pose), &cost, &downhill));
    t->is_guided = isfinite(cost);
    return RVG_OK;
}

static vec in_grid(const tree *t, rvg_pose pose, double cell) {
    vec p = times(rotate_back(minus(position(pose), position(t->root.pose)), t->axis), 1 / cell);
    return (vec){floor(p.x + 0.5), floor(p.y + 0.5)};
}

static uint64_t key_of(uint64_t sort, vec cell, int64_t heading) {
    return cell_key(cell_key(cell_key(sort, (int64_t)cell.x), (int64_t)cell.y), heading);
}

/* The guide is slow for an origin outside the footprint, which may stand over a wall. So it is
 * asked once in each small cell. */
static rvg_status sampled_distance(tree *t, vec p, double *cost, vec *downhill) {
    uint32_t *cell = table_entry(
        &t->sample_cells, key_of(1, in_grid(t, pose_at(p, 0), SAMPLE_CELL * t->moves.stride), 0));
    TRY_MEMORY(cell);
    if (*cell == NO_ID) {
        TRY(guide_cost(&t->field, p, cost, downhill));
        if (isinf(*cost)) return RVG_OK;
        TRY_MEMORY(PUSH(t->samples, (guide_sample){p, *downhill, *cost}));
        *cell = (uint32_t)t->samples.count - 1;
    }
    const guide_sample *known = &t->samples.at[*cell];
    *downhill = known->downhill;
    *cost = greater(0, known->cost - dot(known->downhill, minus(p, known->at)));
    return RVG_OK;
}

rvg_status tree_distance(tree *t, vec p, double *cost, vec *downhill) {
    if (t->is_guided && t->field.origin_is_out) return sampled_distance(t, p, cost, downhill);
    if (t->is_guided) return guide_cost(&t->field, p, cost, downhill);
    *cost = distance(p, position(t->target.pose)) * t->aim->least;
    *downhill = unit(minus(position(t->target.pose), p));
    return RVG_OK;
}

/* What it costs to turn by an angle onto a long straight way, beyond that way's own length. */
static double turning_cost(const tree *t, double angle, double sine) {
    const planning_problem *problem = t->aim->problem;
    /* Where time counts, the robot turns while it drives, and the two do not add up. */
    double turning = problem->costs.minimize_time ? TURN_OVERLAP : 1;
    return problem->rules.drive.turning_radius * (angle - sine) + turning * t->aim->turn * angle;
}

/* The guide's cost, and that of turning onto its way in the better gear. */
static rvg_status estimate(tree *t, tree_node *n) {
    vec downhill;
    TRY(tree_distance(t, position(n->pose), &n->estimate, &downhill));
    if (isinf(n->estimate)) return RVG_OK;
    n->bearing = atan2(downhill.y, downhill.x);
    double off = fabs(short_way(n->bearing - n->pose.theta)), sine = sin(off), way = n->estimate;
    if (t->outward < 0) off = PI - off;
    const objective *aim = t->aim;
    double extra = turning_cost(t, off, sine) + (n->gear == REVERSE_GEAR ? aim->cusp : 0);
    if (!aim->problem->rules.drive.forward_only)
        extra = lesser(extra, turning_cost(t, PI - off, sine) + (aim->reverse - 1) * way +
                                  (n->gear == FORWARD_GEAR ? aim->cusp : 0));
    /* Near the other end, its heading counts for more than the way's. */
    n->estimate += extra * lesser(1, way / (2 * t->moves.stride));
    n->guess = n->estimate;
    return RVG_OK;
}

static double priority(const tree *t, const tree_node *n) {
    double wait = n->is_half_done ? SECOND_HALF * t->moves.stride + t->aim->cusp : 0;
    return n->cost + wait + t->greed * n->estimate;
}

static rvg_status open_node(tree *t, uint32_t id) {
    tree_node *n = &t->nodes.at[id];
    n->is_open = true;
    TRY_MEMORY(heap_push(n->is_cramped ? &t->cramped : &t->open, priority(t, n), id));
    return RVG_OK;
}

rvg_status tree_add_root(tree *t, double heading, gear driving) {
    tree_node n = {
        .pose = pose_at(position(t->root.pose), heading), .parent = NO_ID, .gear = driving};
    TRY(estimate(t, &n));
    TRY_MEMORY(PUSH(t->nodes, n));
    return open_node(t, (uint32_t)t->nodes.count - 1);
}

static int64_t heading_bin(const tree *t, rvg_pose pose, double bins) {
    double turns = (pose.theta - t->root.pose.theta) / TAU + 0.5 / bins;
    return (int64_t)((turns - floor(turns)) * bins);
}

int tree_halvings(const tree *t, const tree_node *n) {
    return t->refinement / 2 +
           (t->refinement < 2 &&
            distance(position(n->pose), position(t->root.pose)) < NEAR_ROOT * t->moves.stride);
}

static uint64_t cell_of_node(const tree *t, const tree_node *n, int halvings, move_kind kind) {
    double size = CELL_SHARE / (double)((uint64_t)1 << halvings);
    uint64_t sort = cell_key(cell_key(cell_key(1, halvings), kind), t->aim->cusp > 0 ? n->gear : 0);
    double headings = ceil(TAU / (size * t->moves.bend.turn)) *
                      (kind == THREADING || kind == EASING ? THREADING_HEADINGS : 1);
    return key_of(sort, in_grid(t, n->pose, size * t->moves.stride),
                  heading_bin(t, n->pose, headings));
}

/* Gives the cell to the node that will be added next, if that beats the one that has it. */
static rvg_status claim_cell(tree *t, const tree_node *n, uint64_t key, bool *claimed) {
    uint32_t *cell = table_entry(&t->cells, key);
    TRY_MEMORY(cell);
    *claimed = true;
    if (*cell != NO_ID) {
        tree_node *rival = &t->nodes.at[*cell];
        bool is_fresh = rival->is_open && !rival->is_half_done;
        *claimed = rival->cost + rival->guess - n->cost - n->guess >
                   (is_fresh ? 0 : REOPENING_GAIN * t->moves.stride);
        if (*claimed) rival->is_open = false;
    }
    if (*claimed) *cell = (uint32_t)t->nodes.count;
    return RVG_OK;
}

static rvg_status find_cell(tree *t, tree_node *n, move_kind kind, double room, bool *found) {
    int coarse = tree_halvings(t, &t->nodes.at[n->parent]);
    TRY(claim_cell(t, n, cell_of_node(t, n, coarse, kind == CUT_SHORT ? kind : WHOLE_MOVE), found));
    if (*found || kind == WHOLE_MOVE) return RVG_OK;
    int fine = coarse;
    if (kind == CUT_SHORT) {
        fine += (t->aim->problem->rules.drive.forward_only ? 0 : t->refinement) - ilogb(room) - 1;
        if (fine <= coarse) return RVG_OK;
    }
    n->is_cramped = true;
    return claim_cell(t, n, cell_of_node(t, n, fine, kind), found);
}

static tree_node child_of(const tree *t, uint32_t parent, arc move) {
    const tree_node *from = &t->nodes.at[parent];
    tree_node n = {.pose = pose_after(from->pose, move), .parent = parent};
    arc driven = arc_part(move, t->outward);
    gear driving = from->gear;
    double cost = arc_cost(t->aim, driven, &driving);
    if (!t->aim->is_uniform) {
        step motion = t->outward > 0 ? step_between(RVG_STEERED, from->pose, n.pose)
                                     : step_between(RVG_STEERED, n.pose, from->pose);
        cost = step_objective(t->aim, &motion) + (driving * from->gear < 0 ? t->aim->cusp : 0);
    }
    n.cost = from->cost + cost;
    n.gear = driving;
    return n;
}

rvg_status tree_extend(tree *t, uint32_t parent, arc move, move_kind kind, double room,
                       uint32_t *added) {
    if (added) *added = NO_ID;
    tree_node n = child_of(t, parent, move);
    if (!(n.cost < t->limit)) return RVG_OK;
    TRY(estimate(t, &n));
    if (!(n.cost + n.estimate < t->limit)) return RVG_OK;
    uint32_t id = (uint32_t)t->nodes.count;
    TRY_MEMORY(RESERVE(t->nodes, id + 1u));
    bool has_cell = true;
    if (kind != ONTO_A_GATE) TRY(find_cell(t, &n, kind, room, &has_cell));
    if (!has_cell) return RVG_OK;
    t->nodes.at[t->nodes.count++] = n;
    if (added) *added = id;
    return open_node(t, id);
}

uint32_t tree_pop(tree *t) {
    bool may_be_cramped = ++t->pops % CRAMPED_INTERVAL == 0;
    while (t->open.count + t->cramped.count > 0) {
        bool is_cramped = t->open.count == 0 || (may_be_cramped && t->cramped.count > 0 &&
                                                 t->cramped.at[0].key < t->open.at[0].key);
        uint32_t id = heap_pop(is_cramped ? &t->cramped : &t->open).item;
        tree_node *n = &t->nodes.at[id];
        bool is_wanted = n->is_open && n->cost + n->estimate < t->limit;
        n->is_open = false;
        if (is_wanted) return id;
    }
    return NO_ID;
}

rvg_status tree_put_back(tree *t, uint32_t id) {
    return open_node(t, id);
}

rvg_status tree_refine(tree *t) {
    /* An odd refinement halves only the cramped cells, which are for shunting. */
    t->refinement += t->aim->problem->rules.drive.forward_only ? 2 : 1;
    table_clear(&t->cells);
    for (uint32_t id = 0; id < t->nodes.count; id++) {
        t->nodes.at[id].is_half_done = false;
        TRY(open_node(t, id));
    }
    return RVG_OK;
}

rvg_status tree_set_greed(tree *t, double greed) {
    t->greed = greed;
    t->open.count = t->cramped.count = 0;
    for (uint32_t id = 0; id < t->nodes.count; id++)
        if (t->nodes.at[id].is_open) TRY(open_node(t, id));
    return RVG_OK;
}

rvg_status tree_publish(tree *t, uint32_t id) {
    const tree_node *n = &t->nodes.at[id];
    uint32_t *cell = table_entry(&t->meeting_cells,
                                 key_of(1, in_grid(t, n->pose, MEETING_CELL * t->moves.stride),
                                        heading_bin(t, n->pose, MEETING_HEADINGS)));
    TRY_MEMORY(cell);
    if (*cell == NO_ID ||
        n->cost + n->estimate < t->nodes.at[*cell].cost + t->nodes.at[*cell].estimate)
        *cell = id;
    return RVG_OK;
}

/* Roughly what a curve between two near poses costs: a shift sideways takes an S of two arcs. */
static double joining_cost(const tree *t, rvg_pose from, rvg_pose to) {
    double turn = short_way(to.theta - from.theta);
    double radius = t->moves.bend.travel / t->moves.bend.turn;
    vec chord = rotate_back(minus(position(to), position(from)), rotation(from.theta + turn / 2));
    double needed = radius * fabs(turn) + 2 * sqrt(radius * fabs(chord.y));
    bool backs = chord.x < 0;
    if (backs && t->aim->problem->rules.drive.forward_only) return INFINITY;
    return norm(chord) * (backs ? t->aim->reverse : 1) + 3 * greater(needed - fabs(chord.x), 0);
}

uint32_t tree_partner(const tree *t, const tree_node *other, double *promise) {
    vec centre = in_grid(t, other->pose, MEETING_CELL * t->moves.stride);
    int64_t heading = heading_bin(t, other->pose, MEETING_HEADINGS);
    uint32_t best = NO_ID;
    for (int i = 0; i < 3 * 3 * 3; i++) {
        int across = i % 3 - 1, along = i / 3 % 3 - 1, round = i / 9 - 1;
        uint32_t id = table_get(&t->meeting_cells,
                                key_of(1, plus(centre, (vec){along, across}),
                                       (heading + round + MEETING_HEADINGS) % MEETING_HEADINGS));
        if (id == NO_ID) continue;
        const tree_node *n = &t->nodes.at[id];
        if (n->cost + other->cost >= *promise) continue;
        double cost = n->cost + other->cost +
                      (t->outward > 0 ? joining_cost(t, n->pose, other->pose)
                                      : joining_cost(t, other->pose, n->pose));
        if (cost >= *promise) continue;
        *promise = cost;
        best = id;
    }
    return best;
}

size_t tree_bytes(const tree *t) {
    return guide_bytes(&t->field) + ARRAY_BYTES(t->nodes) + ARRAY_BYTES(t->open) +
           ARRAY_BYTES(t->cramped) + ARRAY_BYTES(t->cells.slots) +
           ARRAY_BYTES(t->meeting_cells.slots) + ARRAY_BYTES(t->sample_cells.slots) +
           ARRAY_BYTES(t->samples);
}

void tree_free(tree *t) {
    guide_free(&t->field);
    free(t->nodes.at);
    free(t->open.at);
    free(t->cramped.at);
    free(t->cells.slots.at);
    free(t->meeting_cells.slots.at);
    free(t->sample_cells.slots.at);
    free(t->samples.at);
}
