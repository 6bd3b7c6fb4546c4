/* The graph's two kinds of vertex, and its edges.
 *
 * A bend is a reflex vertex of a layer: a tip of the robot touches a corner, and a shortest path
 * may change direction there. A site is a point where the robot can turn from one layer to the
 * next; it has a node in each layer that it serves. */
#ifndef CORE_GRAPH_NODE_H
#define CORE_GRAPH_NODE_H

#include "core/collision/visibility.h"

enum { TURNS_UP = 1, TURNS_DOWN = 2 };

#define NORMAL_SCALE 32767.0

typedef struct {
    vec at;
    int16_t normals[4]; /* a bend's cone; zero at a site, to which every direction is tangent */
    uint32_t first_edge;
    uint16_t layer, turns;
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

/* A turn that passes the end of the stored layers enters the next copy of them, or the last. */
typedef enum { MOVE, TURN, TURN_TO_NEXT_COPY, TURN_TO_LAST_COPY } edge_kind;

#define NODE_BITS 30
#define MAX_NODES ((1u << NODE_BITS) - 1)

typedef struct {
    uint32_t kind_and_node;
    float size; /* a length, or a signed angle */
} edge;

static inline edge edge_to(uint32_t n, edge_kind kind, double size) {
    return (edge){(uint32_t)kind << NODE_BITS | n, (float)size};
}
static inline uint32_t edge_node(edge e) {
    return e.kind_and_node & MAX_NODES;
}
static inline edge_kind kind_of(edge e) {
    return (edge_kind)(e.kind_and_node >> NODE_BITS);
}

/* One even layer. The vertices of a cell run from starts[2 * cell], and its sites follow them. */
typedef struct {
    const node *nodes;
    const uint32_t *starts;
} layer_nodes;

#endif
