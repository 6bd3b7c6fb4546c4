/* The graph's two kinds of node, and its edges.
 *
 * A vertex is a reflex vertex of a layer's free space: a tip of the robot touches a convex corner,
 * and a shortest path may change direction there. A site is a point where the robot can turn from
 * one layer to the next; it has a node in each layer that it serves. */
#ifndef CORE_GRAPH_NODE_H
#define CORE_GRAPH_NODE_H

#include "core/collision/visibility.h"

enum { TURNS_UP = 1, TURNS_DOWN = 2 };

/* Normals are kept to 3e-5, which is well within TANGENT_SLACK. */
#define NORMAL_SCALE 32767.0

typedef struct {
    vec at;
    int16_t normals[4]; /* a vertex's cone; zero at a site, to which every direction is tangent */
    uint32_t first_edge;
    uint16_t layer;
    uint16_t turns; /* 0 at a vertex */
} node;

typedef ARRAY(node) node_list;

static inline node reflex_vertex(vec at, cone c) {
    return (node){
        .at = at,
        .normals = {(int16_t)(c.first.x * NORMAL_SCALE), (int16_t)(c.first.y * NORMAL_SCALE),
                    (int16_t)(c.last.x * NORMAL_SCALE), (int16_t)(c.last.y * NORMAL_SCALE)}};
}

static inline cone node_cone(const node *n) {
    return (cone){times((vec){n->normals[0], n->normals[1]}, 1 / NORMAL_SCALE),
                  times((vec){n->normals[2], n->normals[3]}, 1 / NORMAL_SCALE)};
}

static inline bool is_tangent(const node *n, vec direction) {
    double first = n->normals[0] * direction.x + n->normals[1] * direction.y;
    double last = n->normals[2] * direction.x + n->normals[3] * direction.y;
    double slack = TANGENT_SLACK * NORMAL_SCALE * (fabs(direction.x) + fabs(direction.y));
    return greater(lesser(first, last), -greater(first, last)) <= slack;
}

/* Nodes are numbered within their tile, so that an edit elsewhere leaves the numbers alone. */
typedef struct {
    uint32_t tile, index;
} node_id;

#define NO_NODE ((node_id){NO_ID, NO_ID})

/* A turn is to a greater heading, or a lesser. Between an aisle layer and a site it comes with a
 * move, which is made at the aisle's heading. */
typedef enum { MOVE, TURN_UP, TURN_DOWN } edge_kind;

/* Both ends keep an edge, and know which of them found it: an update drops it only with its finder.
 */
enum { FOUND_HERE = 1, FOUND_THERE = 2, FOUND_BY_BOTH = 3 };

#define INDEX_BITS 28
#define MAX_TILE_NODES (1u << INDEX_BITS)

/* Its length and its turn follow from its two nodes. */
typedef struct {
    uint32_t tile;
    uint32_t index : INDEX_BITS, kind : 2, found : 2;
} edge;

static inline node_id edge_end(edge e) {
    return (node_id){e.tile, e.index};
}

#endif
