#include "core/drive/hybrid.h"

#include "core/base/status.h"
#include "core/collision/barrier.h"
#include "core/collision/motion.h"
#include "core/drive/effort.h"
#include "core/drive/expand.h"

/* The tree with more open poses gets one turn in so many. */
#define WIDER_TREE_INTERVAL 8
/* Another manoeuvre may cost this much more than the cheapest, and still refine to less. */
#define RIVAL_MARGIN 1.1
/* In radii and turning radii together. Nearer to the other end, every pose tries a curve to it. */
#define SHOT_RANGE 3
/* Further off, one does in so many, if the guide's way is at most this much longer than straight.
 */
#define SHOT_INTERVAL 3
#define IN_SIGHT 1.02
/* Near by, a curve is not tried if the guide's way is this much longer, since a wall is between. */
#define NEARLY_IN_SIGHT 1.1
/* In strides. A bound that beats a pose's estimate by less is not worth queuing it again for. */
#define WORTH_REQUEUING 0.25
#define CURVES_TRIED 2
/* An open end starts at so many even headings, and along at most so many walls. */
#define EVEN_ROOTS 16
#define MAX_ROOTS 48
#define POPS_PER_POLL 64

static rvg_status add_root_if_free(tree *t, double heading, gear driving) {
    for (size_t i = 0; i < t->nodes.count; i++)
        if (fabs(short_way(t->nodes.at[i].pose.theta - heading)) < TOUCH_DEPTH) return RVG_OK;
    rvg_pose pose = pose_at(position(t->root.pose), heading);
    if (t->nodes.count >= MAX_ROOTS ||
        pose_status(&t->aim->problem->scene, pose, FOR_POSES) != RVG_OK)
        return RVG_OK;
    return tree_add_root(t, heading, driving);
}

static rvg_status add_roots(tree *t, gear driving, surroundings *near) {
    double theta = t->root.pose.theta;
    TRY(tree_add_root(t, theta, driving));
    if (!t->root.any_heading) return RVG_OK;
    for (int i = 0; i < EVEN_ROOTS; i++)
        TRY(add_root_if_free(t, t->nodes.at[0].bearing + i * TAU / EVEN_ROOTS, driving));
    TRY(add_root_if_free(t, theta + PI, driving));
    TRY(surroundings_gather(near, &t->aim->problem->scene, t->root.pose, 0));
    for (size_t i = 0; i < 2 * near->walls.count; i++) {
        vec along = times(left_of(near->walls.at[i / 2].normal), i % 2 ? 1 : -1);
        TRY(add_root_if_free(t, theta + atan2(along.y, along.x), driving));
    }
    return RVG_OK;
}

/* The start's branch, the join, and the goal's branch. A join may choose an open end's heading. */
static rvg_status assemble(hybrid_search *s, uint32_t from, uint32_t to) {
    route *way = &s->whole;
    const tree_node *out = s->trees[0].nodes.at, *in = s->trees[1].nodes.at;
    size_t count = 0;
    for (uint32_t i = from; i != NO_ID; i = out[i].parent) count++;
    TRY_MEMORY(RESIZE(*way, count));
    for (uint32_t i = from; i != NO_ID; i = out[i].parent) way->at[--count] = out[i].pose;
    way->count--;
    for (size_t i = 0; i < s->join.count; i++) TRY_MEMORY(PUSH(*way, s->join.at[i]));
    double turns = TAU * round((LAST(*way).theta - in[to].pose.theta) / TAU);
    for (uint32_t i = in[to].parent; i != NO_ID; i = in[i].parent)
        TRY_MEMORY(PUSH(*way, pose_at(position(in[i].pose), in[i].pose.theta + turns)));
    return RVG_OK;
}

uint64_t kind_of_route(const route *way) {
    uint64_t kind = cell_key(1, lround((LAST(*way).theta - way->at[0].theta) / PI));
    gear driving = NO_GEAR;
    for (size_t i = 1; i < way->count; i++) {
        step motion = step_between(RVG_STEERED, way->at[i - 1], way->at[i]);
        if (gear_of_step(&motion) == NO_GEAR || gear_of_step(&motion) == driving) continue;
        driving = gear_of_step(&motion);
        kind = cell_key(kind, driving);
    }
    return kind;
}

/* Puts s->whole in its place among the manoeuvres. */
static void keep_manoeuvre(hybrid_search *s, double cost) {
    uint64_t kind = kind_of_route(&s->whole);
    int place = 0;
    while (place < s->found_count && s->found[place].kind != kind) place++;
    if (place == MAX_MANOEUVRES) place--;
    if (place < s->found_count && s->found[place].cost <= cost) return;
    if (place == s->found_count) s->found_count++;
    route spare = s->found[place].way;
    for (; place > 0 && s->found[place - 1].cost > cost; place--)
        s->found[place] = s->found[place - 1];
    s->found[place] = (manoeuvre){kind, cost, s->whole};
    s->whole = spare;
    s->trees[0].limit = s->trees[1].limit =
        lesser(s->trees[0].limit, s->found[0].cost * RIVAL_MARGIN);
}

static curve_ends ends_of_join(const hybrid_search *s, uint32_t from, uint32_t to) {
    const tree_node *a = &s->trees[0].nodes.at[from], *b = &s->trees[1].nodes.at[to];
    return (curve_ends){{a->pose, a->parent == NO_ID && s->ends.from.any_heading},
                        {b->pose, b->parent == NO_ID && s->ends.to.any_heading},
                        a->gear,
                        b->gear};
}

static rvg_status try_join(hybrid_search *s, uint32_t from, uint32_t to) {
    double branches = s->trees[0].nodes.at[from].cost + s->trees[1].nodes.at[to].cost;
    double cost = s->trees[0].limit - branches;
    TRY(connect_poses(s->aim, ends_of_join(s, from, to), CURVES_TRIED, &cost, &s->join));
    if (s->join.count == 0) return RVG_OK;
    TRY(assemble(s, from, to));
    bool is_first = s->found_count == 0;
    keep_manoeuvre(s, branches + cost);
    if (!is_first) return RVG_OK;
    s->first_route = s->expansions;
    return RVG_OK;
}

static rvg_status join_nodes(hybrid_search *s, int half, uint32_t own, uint32_t other) {
    return half == 0 ? try_join(s, own, other) : try_join(s, other, own);
}

/* The cheapest curve on open floor is a bound that knows the other end's heading. It is too dear
 * to compute for every node, so only one that is about to be expanded gets it. */
static double curve_bound(const hybrid_search *s, int half, uint32_t id) {
    if (s->aim->problem->costs.minimize_time)
        return 0; /* its sum of lengths and turns is no bound */
    curve_list curves;
    curves_between(s->aim, half == 0 ? ends_of_join(s, id, 0) : ends_of_join(s, 0, id), 1, INFINITY,
                   &curves);
    return curves.count ? curves.at[0].cost * s->aim->least : 0;
}

static rvg_status visit(hybrid_search *s, int half, uint32_t id) {
    tree *t = &s->trees[half];
    const planning_problem *problem = s->aim->problem;
    tree_node n = t->nodes.at[id];
    bool met_wall;
    if (n.is_half_done) return expand_node(t, id, &s->near, &met_wall);
    double straight = distance(position(n.pose), position(t->target.pose));
    double range =
        SHOT_RANGE * (problem->scene.robot->radius + problem->rules.drive.turning_radius);
    bool is_near =
        n.estimate < range + PI * problem->rules.drive.turning_radius && straight < range;
    double bound = !is_near ? 0 : n.estimate > n.guess ? n.estimate : curve_bound(s, half, id);
    if (bound > n.estimate + WORTH_REQUEUING * t->moves.stride) {
        t->nodes.at[id].estimate = bound;
        return tree_put_back(t, id);
    }

    if (is_near ? n.estimate < bound * NEARLY_IN_SIGHT + t->moves.stride
                : (t->expansions % SHOT_INTERVAL == 0 ||
                   problem->rules.drive.type == RVG_DIFFERENTIAL) &&
                      n.estimate * s->aim->least < IN_SIGHT * straight + range / SHOT_RANGE)
        TRY(join_nodes(s, half, id, 0));
    double promise = t->limit;
    uint32_t partner = tree_partner(&s->trees[!half], &n, &promise);
    if (partner != NO_ID && (s->found_count == 0 || promise < RIVAL_MARGIN * s->found[0].cost))
        TRY(join_nodes(s, half, id, partner));
    TRY(tree_publish(t, id));

    TRY(expand_node(t, id, &s->near, &met_wall));
    if (met_wall) TRY(gates_discover(&s->gates[half], t, id, &s->near));
    s->expansions++;
    return gates_try(&s->gates[half], t, id);
}

static bool is_spent(const tree *t) {
    return t->open.count + t->cramped.count == 0;
}

/* Which tree grows next, or -1 when the search has gone on for long enough. */
static int next_half(const hybrid_search *s, size_t pops) {
    const tree *trees = s->trees;
    if (s->found_count == 0)
        return (trees[1].open.count < trees[0].open.count) != (pops % WIDER_TREE_INTERVAL == 0);
    if (patience_spent(s) >= 1 || (is_spent(&trees[0]) && is_spent(&trees[1]))) return -1;
    return (int)(pops % 2) != is_spent(&trees[pops % 2]);
}

rvg_status hybrid_grow(hybrid_search *s, size_t effort) {
    tree *trees = s->trees;
    int half;
    for (size_t pops = 1; (half = next_half(s, pops)) >= 0; pops++) {
        double greed = greed_now(s);
        if (trees[half].greed != greed) TRY(tree_set_greed(&trees[half], greed));
        uint32_t id = tree_pop(&trees[half]);
        if (id != NO_ID) {
            TRY(visit(s, half, id));
        } else if (s->found_count == 0) {
            if (isfinite(trees[half].limit)) return RVG_GAVE_UP;
            if (is_trapped(&trees[half])) return RVG_TRAPPED;
            TRY(tree_refine(&trees[half]));
        }
        if (pops % POPS_PER_POLL != 0) continue;
        TRY(cancel_status(s->aim->problem->cancel));
        if (is_over_budget(s, effort)) break;
    }
    return s->found_count > 0 ? RVG_OK : RVG_GAVE_UP;
}

rvg_status hybrid_begin(hybrid_search *s, const objective *aim, curve_ends ends, double limit) {
    s->aim = aim;
    s->ends = ends;
    s->expansions = 0;
    s->found_count = 0;
    for (int half = 0; half < 2; half++) {
        tree *t = &s->trees[half];
        TRY(tree_plant(t, aim, half ? -1 : 1, half ? ends.to : ends.from,
                       half ? ends.from : ends.to));
        if (half == 0 && !t->is_guided)
            TRY(find_barrier(&aim->problem->scene, ends.from.pose, ends.to, aim->problem->cancel));
        t->limit = limit * RIVAL_MARGIN;
        TRY(add_roots(t, half ? ends.after : ends.before, &s->near));
        gates_clear(&s->gates[half]);
    }
    s->is_long_haul = is_long_haul(s);
    return RVG_OK;
}

size_t hybrid_bytes(const hybrid_search *s) {
    size_t bytes = ARRAY_BYTES(s->near.walls) + ARRAY_BYTES(s->near.corners);
    for (int half = 0; half < 2; half++)
        bytes += tree_bytes(&s->trees[half]) + gates_bytes(&s->gates[half]);
    for (int i = 0; i < MAX_MANOEUVRES; i++) bytes += ARRAY_BYTES(s->found[i].way);
    return bytes + ARRAY_BYTES(s->join) + ARRAY_BYTES(s->whole);
}

void hybrid_free(hybrid_search *s) {
    for (int half = 0; half < 2; half++) {
        tree_free(&s->trees[half]);
        gates_free(&s->gates[half]);
    }
    for (int i = 0; i < MAX_MANOEUVRES; i++) free(s->found[i].way.at);
    surroundings_free(&s->near);
    free(s->join.at);
    free(s->whole.at);
}
