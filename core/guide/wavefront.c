/* Moves in eight directions alone would make ways up to 8 % too long. So, as in Theta*, a way is
 * measured by straight runs. Lines of sight are not needed: a run goes on while it passes near all
 * the nodes that it came by, which narrows the angle by which it may swing. */
#include "core/guide/wavefront.h"

#include "core/base/status.h"
#include "core/guide/node.h"
#include "core/zones/track.h"

/* In cells. Ways whose costs differ by less than this are the same but for rounding. */
#define SAME_COST 1e-3f
/* A line square across a one-way zone goes to and fro on the grid. So a way may fall back by this
 * many cells in all, and pays this many times for it so as not to do so without need. */
#define MOST_DEBT 1.0f
#define DEBT_RATE 8.0f
/* In cells, added to the distance between the ends: the price of a wall on a coarse grid. */
#define WALL_COST 100
/* The queue is quickest with keys that differ only in their last bits. Added to 2^52, they are
 * rounded to whole numbers there. */
#define WHOLE_KEYS 0x1p52
#define KEYS_PER_CELL 16

static float length_of(float x, float y) {
    return sqrtf(x * x + y * y);
}
static float lesser_float(float a, float b) {
    return a < b ? a : b;
}
static float greater_float(float a, float b) {
    return a > b ? a : b;
}

void wavefront_begin(wavefront *front, vec source, vec focus, bool toward_source) {
    queue_clear(&front->queue);
    front->source = narrowed(source);
    front->focus = narrowed(focus);
    front->sense = toward_source ? -1 : 1;
    front->heuristic = (float)front->grid.aim->least;
    front->wall_cost = (float)(WALL_COST + distance(source, focus));
}

static bool enqueue(wavefront *front, node_ref n) {
    const grid_node *node = &n.tile->nodes[n.index];
    float rest = length_of(node->at.x - front->focus.x, node->at.y - front->focus.y);
    n.tile->flags[n.index] |= NODE_REACHED;
    return queue_push(&front->queue,
                      WHOLE_KEYS + KEYS_PER_CELL * (node->cost + front->heuristic * rest),
                      n.tile->number * TILE_NODES + n.index);
}

bool wavefront_seed(wavefront *front, node_ref n) {
    place_node(&front->grid, n);
    grid_node *node = &n.tile->nodes[n.index];
    node->anchor = front->source;
    node->run = length_of(node->at.x - front->source.x, node->at.y - front->source.y);
    node->cost = node->rate * node->run;
    node->left = node->right = INFINITY;
    node->debt = 0;
    n.tile->came_by[n.index] = MOVES;
    return enqueue(front, n);
}

/* Later nodes of the run must leave a line that passes near this one, and not through its wall. */
static void narrow_swing(grid_node *node) {
    float side = (node->at.x - node->anchor.x) * node->outward.y -
                 (node->at.y - node->anchor.y) * node->outward.x;
    float per_run = 1 / greater_float(node->run, SAME_COST);
    node->left = lesser_float(node->left, (side < 0 ? node->spare : LINE_SLACK) * per_run);
    node->right = lesser_float(node->right, (side > 0 ? node->spare : LINE_SLACK) * per_run);
}

/* A way to a node. */
typedef struct {
    float cost;
    grid_vec anchor;
    float run, left, right, debt;
    float gain; /* its length since the node before */
} arrival;

static inline arrival arrive(const grid_node *from, grid_vec at, bool may_go_on) {
    float x = at.x - from->anchor.x, y = at.y - from->anchor.y, run = length_of(x, y);
    float swing =
        ((from->at.x - from->anchor.x) * y - (from->at.y - from->anchor.y) * x) / (run * from->run);
    if (may_go_on && run >= from->run && swing <= from->left && -swing <= from->right)
        return (arrival){.anchor = from->anchor,
                         .run = run,
                         .left = from->left - swing,
                         .right = from->right + swing,
                         .debt = from->debt,
                         .gain = run - from->run};
    run = length_of(at.x - from->at.x, at.y - from->at.y);
    return (arrival){
        .anchor = from->at, .run = run, .left = INFINITY, .right = INFINITY, .gain = run};
}

static float debt_at(const wavefront *front, const zone *z, float debt, grid_vec anchor,
                     grid_vec at) {
    float progress = (float)dot(minus(widened(at), widened(anchor)), z->direction);
    return greater_float(0, debt - front->sense * progress);
}

/* What a move costs extra in or beside a one-way zone; infinite if it is forbidden. */
static float one_way_cost(const wavefront *front, node_ref from, node_ref to, int move,
                          arrival *way) {
    node_rules inside = rules_at(rules_at(to).one_way ? to : from);
    const zone *z = inside.one_way;
    if (!z) return 0;
    int driven = front->sense > 0 ? move : (move + MOVES / 2) % MOVES;
    if (inside.banned >> driven & 1) return INFINITY;
    const grid_node *last = &from.tile->nodes[from.index];
    float before =
        rules_at(from).one_way ? debt_at(front, z, last->debt, last->anchor, last->at) : 0;
    if (isinf(way->left)) way->debt = before; /* a new run */
    float after = debt_at(front, z, way->debt, way->anchor, to.tile->nodes[to.index].at);
    return after > MOST_DEBT ? INFINITY : DEBT_RATE * greater_float(0, after - before);
}

static bool is_thin_at(const zone *z, vec p, double cell) {
    vec along = times(z->direction, THIN_ZONE * cell);
    return !zone_holds(z, plus(p, along)) && !zone_holds(z, minus(p, along));
}

/* What a move costs extra for zones that are too thin to hold a node. */
static float thin_zone_cost(const wavefront *front, node_ref from, node_ref to) {
    const node_grid *grid = &front->grid;
    const rvg_zones *zones = grid->aim->problem->rules.zones;
    rvg_pose ends[] = {pose_at(from_cells(grid, widened(from.tile->nodes[from.index].at)), 0),
                       pose_at(from_cells(grid, widened(to.tile->nodes[to.index].at)), 0)};
    step motion = linear_step(ends[front->sense < 0], ends[front->sense > 0]);
    if ((grid->aim->rules & RULE_ONE_WAY) && !(rules_at(from).one_way && rules_at(to).one_way)) {
        double t;
        const zone *z = one_way_broken(zones, &motion, 0, &t);
        if (z && is_thin_at(z, position(step_pose(&motion, t + SAME_COST)), grid->cell))
            return INFINITY;
    }
    if (!(grid->aim->rules & RULE_COST) || rules_at(from).factor != rules_at(to).factor ||
        rules_at(from).one_way != rules_at(to).one_way)
        return 0;
    double extra = weighted_length(zones, &motion) - rules_at(from).factor * motion.length;
    return (float)greater(0, extra / grid->cell);
}

static inline bool is_better(node_ref to, const arrival *way) {
    return !(to.tile->flags[to.index] & NODE_REACHED) ||
           way->cost < to.tile->nodes[to.index].cost + SAME_COST;
}

static bool relax(wavefront *front, node_ref from, node_ref to, int move) {
    if (!(to.tile->flags[to.index] & NODE_PLACED)) place_node(&front->grid, to);
    const grid_node *last = &from.tile->nodes[from.index];
    grid_node *node = &to.tile->nodes[to.index];
    bool is_open = from.tile->open[from.index] >> move & 1;
    bool has_zones = from.tile->zones.count || to.tile->zones.count;
    /* A way bends where the rules change. */
    bool same_rules = !has_zones || (rules_at(from).factor == rules_at(to).factor &&
                                     rules_at(from).one_way == rules_at(to).one_way);
    arrival way = arrive(last, node->at, is_open && same_rules);
    way.cost = last->cost + way.gain * (last->rate + node->rate) / 2;
    if (!is_open) way.cost += from.tile->near_door[from.index] ? 1 : front->wall_cost;
    if (!is_better(to, &way)) return true;
    if (has_zones) {
        float extra = one_way_cost(front, from, to, move, &way);
        if (!isinf(extra) && from.tile->has_thin_zone) extra += thin_zone_cost(front, from, to);
        way.cost += isinf(extra) && front->grid.is_coarse ? front->wall_cost : extra;
        if (isinf(way.cost) || !is_better(to, &way)) return true;
    }
    if ((to.tile->flags[to.index] & NODE_REACHED) && way.cost > node->cost - SAME_COST) {
        if (way.anchor.x != node->anchor.x || way.anchor.y != node->anchor.y) return true;
        node->left = greater_float(node->left, way.left);
        node->right = greater_float(node->right, way.right);
        return true;
    }
    node->cost = way.cost;
    node->anchor = way.anchor;
    node->run = way.run;
    node->left = way.left;
    node->right = way.right;
    node->debt = way.debt;
    to.tile->came_by[to.index] = (uint8_t)move;
    return enqueue(front, to);
}

/* False when memory runs out. */
static bool expand(wavefront *front, node_ref from) {
    narrow_swing(&from.tile->nodes[from.index]);
    unsigned moves = front->grid.is_coarse ? (1 << MOVES) - 1 : from.tile->open[from.index];
    int column = node_column(from), row = node_row(from);
    float cost = from.tile->nodes[from.index].cost;
    bool is_inner =
        from.index % TILE_SIDE - 1 < TILE_SIDE - 2 && from.index / TILE_SIDE - 1 < TILE_SIDE - 2;
    for (; moves; moves &= moves - 1) {
        int move = __builtin_ctz(moves), x = move_x(move), y = move_y(move);
        node_ref to = {from.tile, from.index + (unsigned)(y * TILE_SIDE + x)};
        if (!is_inner) {
            if (!grid_holds(&front->grid, column + x, row + y)) continue;
            to = grid_find(&front->grid, (unsigned)(column + x), (unsigned)(row + y));
            if (!to.tile) return false;
        }
        uint8_t flags = to.tile->flags[to.index];
        if ((flags & NODE_CLOSED) ||
            ((flags & NODE_REACHED) && to.tile->nodes[to.index].cost <= cost))
            continue;
        if (!relax(front, from, to, move)) return false;
    }
    return true;
}

rvg_status wavefront_advance(wavefront *front, size_t most) {
    while (most > 0) {
        if (front->queue.count == 0) return RVG_NO_PATH;
        uint32_t id;
        TRY_MEMORY(queue_pop(&front->queue, &id));
        node_ref n = {front->grid.tiles.at[id / TILE_NODES], id % TILE_NODES};
        uint8_t *flags = &n.tile->flags[n.index];
        if (*flags & NODE_CLOSED) continue;
        *flags |= NODE_CLOSED;
        most--;
        TRY_MEMORY(expand(front, n));
        if (*flags & NODE_WANTED) return RVG_OK;
    }
    return RVG_GAVE_UP;
}
