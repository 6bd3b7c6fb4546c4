/* The guide's grid of nodes, in tiles that are made when first used. Its lengths are in cells.
 *
 * The grid stands for the largest disc inside the robot. Two nodes are joined unless a wall lies
 * between them, or a fence: a gap too narrow for the disc. So the grid passes any gap that the disc
 * does, however little is to spare. A node too near a wall is then moved out to where the disc
 * touches it, which makes lengths right. */
#ifndef CORE_GUIDE_GRID_H
#define CORE_GUIDE_GRID_H

#include "core/cost/objective.h"

#define TILE_SIDE 16
#define TILE_NODES (TILE_SIDE * TILE_SIDE)
/* A move is one of eight, counter-clockwise from +x. A set of them has a bit for each. */
#define MOVES 8
/* A straight line may pass this far from the nodes that it stands for. A staircase needs 0.71. */
#define LINE_SLACK 0.9f

/* A zone thinner than this may lie between two nodes. */
#define THIN_ZONE 1.5

/* Single precision halves a tile, and is ample for an estimate. */
typedef struct {
    float x, y;
} grid_vec;

enum { NODE_PLACED = 1, NODE_REACHED = 2, NODE_CLOSED = 4, NODE_WANTED = 8, NODE_SEALED = 16 };

typedef struct {
    grid_vec at;
    grid_vec outward; /* from the nearest wall, of unit length */
    float spare;      /* how much nearer to that wall a line may pass */
    float rate;       /* what a length counts here */

    /* The rest is the search's. The best way here ends in a straight run from its anchor. */
    float cost;
    grid_vec anchor;
    float run;         /* its length */
    float left, right; /* by what angles it may swing, and still pass the nodes that it came by */
    float debt;        /* how far the way had gone against a one-way zone at the anchor */
} grid_node;

typedef struct {
    grid_vec a, b;
} grid_barrier;

/* What the zones say of a node. */
typedef struct {
    const zone *one_way; /* one of those that hold it, or NULL */
    float factor;
    uint8_t banned; /* moves of the robot that go mostly against any of them */
} node_rules;

typedef struct {
    int column, row; /* of its first node */
    uint32_t number;
    ARRAY(const zone *) zones; /* those in and round it */
    bool has_thin_zone;        /* one that may lie between two nodes */
    size_t wall_count;
    ARRAY(grid_barrier) barriers; /* the walls in and round it, then the fences; from that node */
    uint8_t open[TILE_NODES];     /* the moves that cross none */
    uint8_t flags[TILE_NODES];
    uint8_t came_by[TILE_NODES]; /* the last move of the best way; MOVES beside the source */
    bool near_door[TILE_NODES];  /* by a gap that the disc passes, but a coarse grid may not */
    float from_wall_x[TILE_NODES], from_wall_y[TILE_NODES];
    grid_node nodes[TILE_NODES];
    node_rules rules[TILE_NODES]; /* only in a tile with zones */
} grid_tile;

/* Starts zeroed, and may be begun again. */
typedef struct {
    const objective *aim;
    vec origin;
    double cell;
    float radius;   /* of the disc, with the robot's clearance */
    float range;    /* walls further from a node than this do not matter to it */
    bool is_coarse; /* its cells are too large to find every gap */
    int tile_columns, tile_rows;
    ARRAY(grid_tile *) directory; /* row by row; NULL until made */
    ARRAY(grid_tile *) tiles;     /* the first `used` are in the directory, and the rest spare */
    size_t used;
} node_grid;

/* The largest cell with which a grid finds every gap. */
double grid_finest_cell(const rvg_robot *robot);

/* Its cells are at least that large. */
rvg_status node_grid_begin(node_grid *grid, const objective *aim, double cell);
void node_grid_free(node_grid *grid);
size_t node_grid_bytes(const node_grid *grid);

/* The tile at a place in the directory. NULL when memory runs out. */
grid_tile *grid_make_tile(node_grid *grid, int tile_column, int tile_row);

static inline bool grid_holds(const node_grid *grid, int column, int row) {
    return (unsigned)column < (unsigned)grid->tile_columns * TILE_SIDE &&
           (unsigned)row < (unsigned)grid->tile_rows * TILE_SIDE;
}

typedef struct {
    grid_tile *tile;
    unsigned index;
} node_ref;

/* The grid must hold the node. Its tile is NULL when memory runs out. */
static inline node_ref grid_find(node_grid *grid, unsigned column, unsigned row) {
    grid_tile *tile = grid->directory.at[row / TILE_SIDE * grid->tile_columns + column / TILE_SIDE];
    if (!tile) tile = grid_make_tile(grid, (int)(column / TILE_SIDE), (int)(row / TILE_SIDE));
    return (node_ref){tile, row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE};
}

static inline int node_column(node_ref n) {
    return n.tile->column + (int)(n.index % TILE_SIDE);
}
static inline int node_row(node_ref n) {
    return n.tile->row + (int)(n.index / TILE_SIDE);
}
static inline node_rules rules_at(node_ref n) {
    return n.tile->zones.count ? n.tile->rules[n.index] : (node_rules){.factor = 1};
}

static inline int move_x(int move) {
    static const int8_t x[MOVES] = {1, 1, 0, -1, -1, -1, 0, 1};
    return x[move];
}
static inline int move_y(int move) {
    return move_x((move + 6) % MOVES);
}

static inline vec to_cells(const node_grid *grid, vec p) {
    return times(minus(p, grid->origin), 1 / grid->cell);
}
static inline vec from_cells(const node_grid *grid, vec p) {
    return plus(grid->origin, times(p, grid->cell));
}
static inline vec widened(grid_vec v) {
    return (vec){v.x, v.y};
}
static inline grid_vec narrowed(vec v) {
    return (grid_vec){(float)v.x, (float)v.y};
}

#endif
