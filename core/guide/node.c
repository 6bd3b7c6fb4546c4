#include "core/guide/node.h"

/* In cells. Even beside a wall a line has this much play, for rounding and for curved walls. */
#define LEAST_SPARE 0.05f
/* A move goes mostly against a direction below this cosine. A line square across any direction can
 * be drawn without such moves. */
#define MOSTLY_AGAINST (-0.72)
/* Costs in single precision cannot add up factors further from 1 than this. */
#define WIDEST_FACTOR 1e4
/* In cells. Nodes this near to a thin lane move into it, and so form a chain along it. */
#define LANE_PULL 0.6

/* Returns the gap that the disc then has; infinite if no wall is in range. */
static float move_off_wall(const node_grid *grid, node_ref n, grid_node *node) {
    float x = n.tile->from_wall_x[n.index], y = n.tile->from_wall_y[n.index];
    if (x >= grid->range) return INFINITY;
    float apart = sqrtf(x * x + y * y), gap = apart - grid->radius;
    if (apart > 0) node->outward = (grid_vec){x / apart, y / apart};
    node->spare = gap < LEAST_SPARE ? LEAST_SPARE : gap < LINE_SLACK ? gap : LINE_SLACK;
    if (gap >= 0) return gap;
    node->at.x -= gap * node->outward.x;
    node->at.y -= gap * node->outward.y;
    return 0;
}

static vec into_thin_lane(const node_grid *grid, const grid_tile *tile, vec p) {
    double nearest = LANE_PULL * grid->cell;
    vec moved = p;
    for (size_t i = 0; i < tile->zones.count; i++) {
        const zone *z = tile->zones.at[i];
        if (!(z->rules & RULE_COST) || z->cost_factor >= 1 || z->thickness > grid->cell) continue;
        if (zone_holds(z, p)) return p;
        strip edges = strip_along(zone_edges(z), p, p, nearest);
        for (const wall *edge; (edge = strip_next_wall(&edges));) {
            vec away = from_segment(p, edge->a, edge->b);
            if (norm(away) >= nearest) continue;
            nearest = norm(away);
            moved = minus(p, times(unit(away), nearest + z->thickness / 2));
        }
    }
    return moved;
}

static uint8_t moves_against(vec direction) {
    uint8_t moves = 0;
    for (int move = 0; move < MOVES; move++) {
        double length = move % 2 ? M_SQRT2 : 1;
        if (dot((vec){move_x(move), move_y(move)}, direction) < MOSTLY_AGAINST * length)
            moves |= (uint8_t)(1 << move);
    }
    return moves;
}

static node_rules rules_for(const node_grid *grid, const grid_tile *tile, vec p) {
    node_rules found = {0};
    double factor = 0, radius = grid->radius * grid->cell;
    for (size_t i = 0; i < tile->zones.count; i++) {
        const zone *z = tile->zones.at[i];
        if (!box_holds(box_grown(z->area->bounds, radius), p)) continue;
        unsigned rules = z->rules & grid->aim->rules;
        bool inside = zone_holds(z, p);
        /* A limit holds as soon as the footprint is in, for which the disc stands. */
        if ((rules & RULE_SPEED) && (inside || !disc_is_clear(zone_edges(z), p, radius)))
            factor = greater(factor, slowness_factor(grid->aim, z->speed));
        if (inside && (rules & RULE_COST)) factor = greater(factor, z->cost_factor);
        if (inside && (rules & RULE_ONE_WAY)) {
            found.one_way = z;
            found.banned |= moves_against(z->direction);
        }
    }
    found.factor = factor > 0 ? (float)clamp(factor, 1 / WIDEST_FACTOR, WIDEST_FACTOR) : 1;
    return found;
}

void place_node(const node_grid *grid, node_ref n) {
    grid_node *node = &n.tile->nodes[n.index];
    n.tile->flags[n.index] |= NODE_PLACED;
    node->at = (grid_vec){(float)node_column(n), (float)node_row(n)};
    node->spare = LINE_SLACK;
    node->outward = (grid_vec){0, 0};
    float gap = move_off_wall(grid, n, node);
    node->rate = (float)tightness_factor(grid->aim, gap * grid->cell);
    if (n.tile->zones.count == 0) return;
    vec p = from_cells(grid, widened(node->at));
    if (n.tile->has_thin_zone && (grid->aim->rules & RULE_COST) && gap > 0) {
        p = into_thin_lane(grid, n.tile, p);
        node->at = narrowed(to_cells(grid, p));
    }
    n.tile->rules[n.index] = rules_for(grid, n.tile, p);
    node->rate *= n.tile->rules[n.index].factor;
}
