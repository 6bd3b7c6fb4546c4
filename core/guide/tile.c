#include "core/guide/tile.h"

#include <string.h>

#include "core/geometry/scene.h"

/* In cells. A line this near to a link cuts it, so that rounding opens no leak. */
#define CUT_SLACK 1e-4
/* In cells. Barriers are kept this far round a tile, for lines of sight from points inside it. */
#define APRON 2
/* In cells. A coarse grid is sure to find a gap this wide. */
#define SURE_GAP 2
/* The sine by which a fence may miss its corner's normals; walls are often exactly parallel. */
#define NORMAL_SLACK 1e-6

/* The links between neighbouring nodes that some line cuts, in the tile and one node round it. Each
 * is filed under its lower or left node, whose column and row count from -1. */
#define CUT_SIDE (TILE_SIDE + 2)
typedef struct {
    uint8_t rightward[CUT_SIDE][CUT_SIDE], upward[CUT_SIDE][CUT_SIDE]; /* [row][column] */
} link_cuts;

/* As floor and ceil, for values from -1 up, without a call. */
static int round_down(double value) {
    return (int)(value + 1) - 1;
}
static int round_up(double value) {
    int below = round_down(value);
    return below + (below < value);
}

/* Cuts the links along each row that the segment crosses. With x and y swapped, along columns. */
static void cut_rows(uint8_t *links, int row_stride, int column_stride, vec a, vec b) {
    int first = round_up(clamp(lesser(a.y, b.y) - CUT_SLACK, -1, TILE_SIDE + 1));
    int last = round_down(clamp(greater(a.y, b.y) + CUT_SLACK, -1.5, TILE_SIDE) + 1) - 1;
    double slope = a.y == b.y ? 0 : (b.x - a.x) / (b.y - a.y);
    for (int row = first; row <= last; row++) {
        double x = clamp(a.x + slope * (row - a.y), lesser(a.x, b.x), greater(a.x, b.x));
        if (x < -1 + CUT_SLACK || x > TILE_SIDE) continue;
        uint8_t *line = links + (ptrdiff_t)(row + 1) * row_stride;
        line[(ptrdiff_t)(round_down(x - CUT_SLACK) + 1) * column_stride] = 1;
        line[(ptrdiff_t)(round_down(x + CUT_SLACK) + 1) * column_stride] = 1;
    }
}

static void cut_links(link_cuts *cuts, vec a, vec b) {
    cut_rows((uint8_t *)cuts->rightward, CUT_SIDE, 1, a, b);
    cut_rows((uint8_t *)cuts->upward, 1, CUT_SIDE, (vec){a.y, a.x}, (vec){b.y, b.x});
}

/* Writes each node's open moves. A diagonal counts as cut if any side of its cell is. */
static void list_open_moves(const link_cuts *cuts, uint8_t *restrict moves) {
    for (int row = 1; row <= TILE_SIDE; row++) {
        const uint8_t *level = cuts->rightward[row], *up = cuts->upward[row];
        const uint8_t *above = cuts->rightward[row + 1], *below = cuts->rightward[row - 1];
        const uint8_t *down = cuts->upward[row - 1];
        for (int i = 0; i < TILE_SIDE; i++) {
            uint8_t east = level[i + 1], north = up[i + 1], west = level[i], south = down[i + 1];
            *moves++ = (uint8_t) ~(east | (east | north | above[i + 1] | up[i + 2]) << 1 |
                                   north << 2 | (north | west | above[i] | up[i]) << 3 | west << 4 |
                                   (west | south | below[i] | down[i]) << 5 | south << 6 |
                                   (south | east | below[i + 1] | down[i + 2]) << 7);
        }
    }
}

/* The tile's nodes in a box, as the first and the last column and row. */
typedef struct {
    int left, right, bottom, top;
} node_window;

static node_window nodes_in(box area) {
    return (node_window){round_up(clamp(area.low.x, 0, TILE_SIDE)),
                         round_down(clamp(area.high.x, -1, TILE_SIDE - 1)),
                         round_up(clamp(area.low.y, 0, TILE_SIDE)),
                         round_down(clamp(area.high.y, -1, TILE_SIDE - 1))};
}

typedef struct {
    grid_tile *tile;
    const node_grid *grid;
    vec corner; /* where its first node is on the map */
    link_cuts cuts;
    float apart_squared[TILE_NODES]; /* from the nearest wall */
} tile_draft;

static vec in_tile(const tile_draft *draft, vec p) {
    return times(minus(p, draft->corner), 1 / draft->grid->cell);
}

static vec on_map(const tile_draft *draft, double column, double row) {
    return plus(draft->corner, times((vec){column, row}, draft->grid->cell));
}

/* Goes through what is within a margin of the tile, in cells. */
static strip strip_round_tile(const tile_draft *draft, const wall_index *index, double margin) {
    vec middle = on_map(draft, TILE_SIDE / 2.0, TILE_SIDE / 2.0);
    return strip_along(index, middle, middle, (TILE_SIDE / 2.0 + margin) * draft->grid->cell);
}

static box tile_bounds(double margin) {
    return box_grown((box){{0, 0}, {TILE_SIDE, TILE_SIDE}}, margin);
}

static bool add_barrier(tile_draft *draft, vec a, vec b) {
    if (!boxes_meet(box_of(a, b), tile_bounds(APRON))) return true;
    cut_links(&draft->cuts, a, b);
    return PUSH(draft->tile->barriers, (grid_barrier){narrowed(a), narrowed(b)});
}

/* ---- Walls ---- */

typedef int32_t four_masks __attribute__((vector_size(16)));

static four_floats choose(four_masks mask, four_floats yes, four_floats no) {
    return (four_floats)((mask & (four_masks)yes) | (~mask & (four_masks)no));
}

static void store_where(four_masks mask, float *to, four_floats values) {
    four_floats old;
    memcpy(&old, to, sizeof old);
    old = choose(mask, values, old);
    memcpy(to, &old, sizeof old);
}

/* Notes the wall at each node that has no nearer one, four nodes at a time. */
static void note_distances(tile_draft *draft, vec a, vec b) {
    node_window nodes = nodes_in(box_grown(box_of(a, b), draft->grid->range));
    grid_vec along = narrowed(unit(minus(b, a)));
    const four_floats zero = {0}, length = zero + (float)distance(a, b);
    for (int column = nodes.left & ~3; column <= nodes.right; column += 4) {
        four_floats x = (four_floats){0, 1, 2, 3} + (float)(column - a.x);
        for (int row = nodes.bottom; row <= nodes.top; row++) {
            float y = (float)(row - a.y);
            four_floats t = x * along.x + y * along.y, least;
            t = choose(t > zero, choose(t < length, t, length), zero);
            four_floats dx = x - t * along.x, dy = y - t * along.y, squared = dx * dx + dy * dy;
            int i = row * TILE_SIDE + column;
            memcpy(&least, draft->apart_squared + i, sizeof least);
            four_masks nearer = squared < least;
            store_where(nearer, draft->apart_squared + i, squared);
            store_where(nearer, draft->tile->from_wall_x + i, dx);
            store_where(nearer, draft->tile->from_wall_y + i, dy);
        }
    }
}

static bool add_walls(tile_draft *draft, const wall_index *index) {
    strip near = strip_round_tile(draft, index, greater(draft->grid->range, APRON));
    for (const wall *w; (w = strip_next_wall(&near));) {
        vec a = in_tile(draft, w->a), b = in_tile(draft, w->b);
        note_distances(draft, a, b);
        if (!add_barrier(draft, a, b)) return false;
    }
    return true;
}

/* ---- Fences ---- */

static void mark_door(tile_draft *draft, vec a, vec b) {
    node_window nodes = nodes_in(box_grown(box_of(a, b), 1));
    for (int row = nodes.bottom; row <= nodes.top; row++)
        for (int column = nodes.left; column <= nodes.right; column++)
            draft->tile->near_door[row * TILE_SIDE + column] = true;
}

/* A gap is narrowest between a convex corner and a wall that it faces. */
static bool add_fences_from(tile_draft *draft, const corner *c, double reach) {
    const rvg_scene *scene = &draft->grid->aim->problem->scene;
    double width = 2 * (scene->robot->inner_radius + scene->robot->clearance) -
                   4 * scene->robot->touch; /* it may touch both sides */
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), c->at, c->at, reach);
        for (const wall *w; (w = strip_next_wall(&near));) {
            if (same_point(w->a, c->at) || same_point(w->b, c->at)) continue;
            vec across = times(from_segment(c->at, w->a, w->b), -1);
            if (dot(across, across) >= reach * reach) continue;
            double gap = norm(across);
            if (gap == 0 || !cone_holds(c->normals, across, NORMAL_SLACK * gap)) continue;
            vec a = in_tile(draft, c->at), b = in_tile(draft, plus(c->at, across));
            if (gap >= width)
                mark_door(draft, a, b);
            else if (!add_barrier(draft, a, b))
                return false;
        }
    }
    return true;
}

static bool add_fences(tile_draft *draft, const wall_index *index) {
    double reach = draft->grid->is_coarse ? SURE_GAP : 2 * draft->grid->radius;
    strip near = strip_round_tile(draft, index, reach + 1);
    for (const corner *c; (c = strip_next_corner(&near));)
        if (box_holds(tile_bounds(reach + 1), in_tile(draft, c->at)) &&
            !add_fences_from(draft, c, reach * draft->grid->cell))
            return false;
    return true;
}

/* ---- Zones ---- */

static bool list_zones(tile_draft *draft) {
    const node_grid *grid = draft->grid;
    grid_tile *tile = draft->tile;
    box bounds = {on_map(draft, -APRON, -APRON),
                  on_map(draft, TILE_SIDE + APRON, TILE_SIDE + APRON)};
    zone_search near = zones_near(grid->aim->problem->rules.zones, bounds, grid->aim->rules);
    tile->zones.count = 0;
    tile->has_thin_zone = false;
    for (const zone *z; (z = next_zone(&near));) {
        if (!PUSH(tile->zones, z)) return false;
        bool by_origin = z->rules & grid->aim->rules & (RULE_COST | RULE_ONE_WAY);
        tile->has_thin_zone |= by_origin && z->thickness < THIN_ZONE * grid->cell;
    }
    return true;
}

bool tile_fill(grid_tile *tile, const node_grid *grid) {
    const rvg_scene *scene = &grid->aim->problem->scene;
    tile_draft draft = {tile, grid, .corner = from_cells(grid, (vec){tile->column, tile->row})};
    float range = grid->range;
    for (int i = 0; i < TILE_NODES; i++) {
        draft.apart_squared[i] = range * range;
        tile->from_wall_x[i] = range;
    }
    memset(tile->flags, 0, sizeof tile->flags);
    memset(tile->near_door, 0, sizeof tile->near_door);
    tile->barriers.count = 0;
    for (int k = 0; k < wall_set_count(scene); k++)
        if (!add_walls(&draft, wall_set(scene, k))) return false;
    tile->wall_count = tile->barriers.count;
    for (int k = 0; k < wall_set_count(scene); k++)
        if (!add_fences(&draft, wall_set(scene, k))) return false;
    list_open_moves(&draft.cuts, tile->open);
    return list_zones(&draft);
}
