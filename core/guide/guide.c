#include "core/guide/guide.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/geometry/scene.h"

/* About 45 MB. A search that needs more starts again with cells twice as large. */
#define MOST_TILES 2048
/* Between source and focus. A search across more would hardly stay within those tiles. */
#define MOST_CELLS_APART 2000
/* The robot is at most this many cells in radius, however thin it is. */
#define MOST_CELLS_IN_RADIUS 24
/* Nodes that are closed between two looks at the cancel flag and the memory. */
#define BATCH 512
/* While it waits for a point, the search looks from there for a pocket this many times smaller
 * than what it has closed. */
#define POCKET_SHARE 8
/* The origin's overhang is found to this share of its distance from the disc's centre. */
#define OVERHANG_STEPS 16
/* Nodes whose ways part by an angle of less than this cosine lie on two sides of a ridge. */
#define SAME_WAY 0.7

static double overhang_of(const rvg_robot *robot) {
    for (int i = 0; i < OVERHANG_STEPS; i++) {
        vec p = times(robot->inner, (double)i / OVERHANG_STEPS);
        if (robot_depth(robot, p) >= robot->inner_radius * (1 - 1.0 / OVERHANG_STEPS))
            return norm(p);
    }
    return norm(robot->inner);
}

/* Whether the line from p to q crosses no barrier, but for those that the origin may overhang. */
static bool sees(const guide *g, const grid_tile *tile, vec p, vec q) {
    vec line = minus(q, p), from = minus(p, (vec){tile->column, tile->row});
    double overhang = g->overhang / g->front.grid.cell;
    for (size_t i = 0; i < tile->barriers.count; i++) {
        vec a = minus(widened(tile->barriers.at[i].a), from);
        vec b = minus(widened(tile->barriers.at[i].b), from);
        double a_side = cross(line, a), b_side = cross(line, b);
        if ((a_side > 0) == (b_side > 0)) continue;
        double t = cross(a, b) / (b_side - a_side);
        bool is_firm = i < tile->wall_count && !g->origin_is_out;
        if (t >= 0 && t <= 1 && (is_firm || t * norm(line) >= overhang)) return false;
    }
    return true;
}

/* Lists in g->near the nodes that p sees: the corners of its cell, and `rings` more round them. */
static rvg_status list_near(guide *g, vec p, int rings, bool through_walls) {
    node_grid *grid = &g->front.grid;
    int left = (int)p.x, bottom = (int)p.y;
    node_ref home = grid_find(grid, (unsigned)left, (unsigned)bottom);
    TRY_MEMORY(home.tile);
    bool is_open = through_walls || (rings == 0 && (home.tile->open[home.index] >> 1 & 1));
    g->near.count = 0;
    for (int row = bottom - rings; row <= bottom + 1 + rings; row++) {
        for (int column = left - rings; column <= left + 1 + rings; column++) {
            if (!grid_holds(grid, column, row)) continue;
            if (!is_open && !sees(g, home.tile, p, (vec){column, row})) continue;
            node_ref n = grid_find(grid, (unsigned)column, (unsigned)row);
            TRY_MEMORY(n.tile && PUSH(g->near, n));
        }
    }
    return RVG_OK;
}

/* All that the robot might get to from p, where its cell's own corners will not do. */
static rvg_status list_widely(guide *g, vec p) {
    TRY(list_near(g, p, 1 + (int)(g->overhang / g->front.grid.cell), false));
    return g->near.count == 0 && g->front.grid.is_coarse ? list_near(g, p, 0, true) : RVG_OK;
}

static bool is_on_grid(const node_grid *grid, vec p) {
    return box_holds(
        (box){{0, 0}, {grid->tile_columns * TILE_SIDE - 1, grid->tile_rows * TILE_SIDE - 1}}, p);
}

static rvg_status begin_with_cell(guide *g, const objective *aim, double cell) {
    node_grid *grid = &g->front.grid;
    TRY(node_grid_begin(grid, aim, cell));
    vec source = to_cells(grid, g->source);
    wavefront_begin(&g->front, source, to_cells(grid, g->focus), g->toward_source);
    if (!is_on_grid(grid, source)) return RVG_OK;
    /* Further seeds would skip the zones between them and the source. */
    if (aim->rules && g->overhang == 0) TRY(list_near(g, source, 0, false));
    if (!aim->rules || g->overhang > 0 || g->near.count < 4) TRY(list_widely(g, source));
    for (size_t i = 0; i < g->near.count; i++) TRY_MEMORY(wavefront_seed(&g->front, g->near.at[i]));
    return RVG_OK;
}

rvg_status guide_begin(guide *g, const objective *aim, vec source, vec focus, bool toward_source) {
    const rvg_robot *robot = aim->problem->scene.robot;
    g->source = source;
    g->focus = focus;
    g->toward_source = toward_source;
    g->overhang = overhang_of(robot);
    g->origin_is_out = robot_depth(robot, (vec){0, 0}) + robot->clearance <= robot->touch;
    double least =
        greater(distance(source, focus) / MOST_CELLS_APART, robot->radius / MOST_CELLS_IN_RADIUS);
    return begin_with_cell(g, aim, greater(grid_finest_cell(robot), least));
}

static uint8_t *flags_of(node_ref n) {
    return &n.tile->flags[n.index];
}

static void set_flag(const node_refs *nodes, uint8_t flag, bool on) {
    for (size_t i = 0; i < nodes->count; i++)
        *flags_of(nodes->at[i]) = (uint8_t)((*flags_of(nodes->at[i]) & ~flag) | (on ? flag : 0));
}

static bool add_to_pocket(guide *g, node_ref n) {
    if (!n.tile) return false;
    if (*flags_of(n) & NODE_SEALED) return true;
    *flags_of(n) |= NODE_SEALED;
    return PUSH(g->pocket, n);
}

/* Floods from g->near. If that ends within `most` nodes and meets none that the search has reached,
 * they stay NODE_SEALED, and the answer is RVG_NO_PATH. */
static rvg_status look_for_pocket(guide *g, size_t most) {
    node_grid *grid = &g->front.grid;
    g->pocket.count = 0;
    for (size_t i = 0; i < g->near.count; i++) TRY_MEMORY(add_to_pocket(g, g->near.at[i]));
    for (size_t i = 0; i < g->pocket.count; i++) {
        node_ref n = g->pocket.at[i];
        if (i == most || (*flags_of(n) & NODE_REACHED)) {
            set_flag(&g->pocket, NODE_SEALED, false);
            return RVG_GAVE_UP;
        }
        for (int move = 0; move < MOVES; move += 2) {
            int column = node_column(n) + move_x(move), row = node_row(n) + move_y(move);
            if ((n.tile->open[n.index] >> move & 1) && grid_holds(grid, column, row))
                TRY_MEMORY(add_to_pocket(g, grid_find(grid, (unsigned)column, (unsigned)row)));
        }
    }
    return RVG_NO_PATH;
}

/* Searches until one of g->near is closed. RVG_NO_PATH if none can be, and RVG_OVER_BUDGET if the
 * grid grows too large. */
static rvg_status close_one(guide *g) {
    bool all_sealed = true;
    for (size_t i = 0; i < g->near.count; i++) {
        if (*flags_of(g->near.at[i]) & NODE_CLOSED) return RVG_OK;
        all_sealed = all_sealed && (*flags_of(g->near.at[i]) & NODE_SEALED);
    }
    if (all_sealed) return RVG_NO_PATH;
    const node_grid *grid = &g->front.grid;
    set_flag(&g->near, NODE_WANTED, true);
    rvg_status status = RVG_GAVE_UP;
    for (size_t batches = 1, next_look = 1; status == RVG_GAVE_UP; batches++) {
        TRY(cancel_status(grid->aim->problem->cancel));
        if (grid->used > MOST_TILES) return RVG_OVER_BUDGET;
        status = wavefront_advance(&g->front, BATCH);
        if (status != RVG_GAVE_UP || batches < next_look || grid->is_coarse) continue;
        status = look_for_pocket(g, batches * BATCH / POCKET_SHARE);
        next_look *= 4;
    }
    set_flag(&g->near, NODE_WANTED, false);
    return status;
}

typedef struct {
    double cost;
    vec downhill;
} estimate_at;

/* Carries a node's cost on to a point near it, along the slope of its run. */
static estimate_at extrapolate(const guide *g, node_ref n, vec p) {
    const grid_node *node = &n.tile->nodes[n.index];
    vec back = minus(widened(node->anchor), widened(node->at));
    if (same_point(widened(node->anchor), widened(g->front.source))) {
        back = minus(to_cells(&g->front.grid, g->source), p);
        return (estimate_at){node->cost + node->rate * (norm(back) - node->run), unit(back)};
    }
    vec downhill = unit(back);
    return (estimate_at){node->cost - node->rate * dot(downhill, minus(p, widened(node->at))),
                         downhill};
}

static estimate_at blend_corners(const guide *g, vec p) {
    estimate_at each[4], sum = {0, {0, 0}};
    double weights[4], total = 0;
    size_t count = 0, lowest = 0;
    for (size_t i = 0; i < g->near.count; i++) {
        node_ref n = g->near.at[i];
        /* A node that is not closed may be too dear, but tells what lies over a zone's edge. */
        if (!(*flags_of(n) & (n.tile->zones.count ? NODE_REACHED : NODE_CLOSED))) continue;
        each[count] = extrapolate(g, n, p);
        weights[count] =
            greater((1 - fabs(p.x - node_column(n))) * (1 - fabs(p.y - node_row(n))), TOUCH_DEPTH);
        if (each[count].cost < each[lowest].cost) lowest = count;
        count++;
    }
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
        sum.cost += weights[i] * each[i].cost;
        if (dot(each[i].downhill, each[lowest].downhill) > SAME_WAY)
            sum.downhill = plus(sum.downhill, times(each[i].downhill, weights[i]));
    }
    return (estimate_at){sum.cost / total, unit(sum.downhill)};
}

static estimate_at by_best_node(const guide *g, vec p) {
    estimate_at best = {INFINITY, {0, 0}};
    for (size_t i = 0; i < g->near.count; i++) {
        node_ref n = g->near.at[i];
        if (!(*flags_of(n) & NODE_REACHED)) continue;
        const grid_node *node = &n.tile->nodes[n.index];
        vec to_node = minus(widened(node->at), p);
        estimate_at by_this = {node->cost + node->rate * norm(to_node), unit(to_node)};
        if (same_point(widened(node->anchor), widened(g->front.source)))
            by_this = extrapolate(g, n, p);
        if (by_this.cost < best.cost) best = by_this;
    }
    return best;
}

static rvg_status estimate_point(guide *g, vec p, estimate_at *found) {
    if (!is_on_grid(&g->front.grid, p)) return RVG_NO_PATH;
    if (!g->origin_is_out) {
        TRY(list_near(g, p, 0, false));
        rvg_status status = close_one(g);
        if (status == RVG_OK) *found = blend_corners(g, p);
        if (status != RVG_NO_PATH) return status;
    }
    TRY(list_widely(g, p));
    TRY(close_one(g));
    *found = by_best_node(g, p);
    return RVG_OK;
}

rvg_status guide_cost(guide *g, vec p, double *cost, vec *downhill) {
    const node_grid *grid = &g->front.grid;
    estimate_at found = {INFINITY, {0, 0}};
    rvg_status status;
    while ((status = estimate_point(g, to_cells(grid, p), &found)) == RVG_OVER_BUDGET)
        TRY(begin_with_cell(g, grid->aim, 2 * grid->cell));
    *cost = greater(0, found.cost * grid->cell);
    if (downhill) *downhill = found.downhill;
    return status == RVG_NO_PATH ? RVG_OK : status;
}

/* Of the nodes in the cheapest zone near the last point, the one that is nearest to the source. */
static node_ref first_of_way(const guide *g) {
    node_ref best = {NULL, 0};
    float factor = INFINITY, cost = INFINITY;
    for (size_t i = 0; i < g->near.count; i++) {
        node_ref n = g->near.at[i];
        if (!(*flags_of(n) & NODE_REACHED) || rules_at(n).factor > factor) continue;
        if (rules_at(n).factor == factor && n.tile->nodes[n.index].cost >= cost) continue;
        best = n;
        factor = rules_at(n).factor;
        cost = n.tile->nodes[n.index].cost;
    }
    assert(best.tile);
    return best;
}

guide_run guide_last_run(const guide *g) {
    node_ref n = first_of_way(g);
    const grid_node *node = &n.tile->nodes[n.index];
    return (guide_run){node->rate, from_cells(&g->front.grid, widened(node->at)),
                       from_cells(&g->front.grid, widened(node->anchor))};
}

rvg_status guide_last_way(guide *g, vec_list *points) {
    node_grid *grid = &g->front.grid;
    points->count = 0;
    for (node_ref n = first_of_way(g);;) {
        TRY_MEMORY(PUSH(*points, from_cells(grid, widened(n.tile->nodes[n.index].at))));
        int move = n.tile->came_by[n.index];
        if (move == MOVES) return RVG_OK;
        n = grid_find(grid, (unsigned)(node_column(n) - move_x(move)),
                      (unsigned)(node_row(n) - move_y(move)));
    }
}

size_t guide_bytes(const guide *g) {
    size_t bytes = node_grid_bytes(&g->front.grid) + ARRAY_BYTES(g->near) + ARRAY_BYTES(g->pocket);
    for (size_t i = 0; i < QUEUE_BUCKETS; i++) bytes += ARRAY_BYTES(g->front.queue.buckets[i]);
    return bytes;
}

void guide_free(guide *g) {
    node_grid_free(&g->front.grid);
    queue_free(&g->front.queue);
    free(g->near.at);
    free(g->pocket.at);
    *g = (guide){0};
}
