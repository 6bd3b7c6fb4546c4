/* Hertel and Mehlhorn's method: triangulate, then remove each diagonal that no angle needs. */
#include "core/geometry/partition.h"

#include "core/base/status.h"

/* A ring of n points has n sides and n - 3 diagonals, which take two half-edges each. */
#define MAX_HALF_EDGES (3 * RVG_MAX_FOOTPRINT_POINTS)

/* Diagonals whose lengths differ by less than this share are equal, and the first is taken.
 * Rounding then cannot make a turned or scaled footprint fall into other parts. */
#define SAME_LENGTH 1e-9

/* Half-edges. The first are the ring's own; after them come the diagonals, in opposite pairs. */
typedef struct {
    int from[MAX_HALF_EDGES], next[MAX_HALF_EDGES], previous[MAX_HALF_EDGES];
    bool removed[MAX_HALF_EDGES];
    int count;
} mesh;

static void link_edges(mesh *m, int first, int second) {
    m->next[first] = second;
    m->previous[second] = first;
}

/* The sine of the left turn at b. */
static double turn_at(vec a, vec b, vec c) {
    return cross(unit(minus(b, a)), unit(minus(c, b)));
}

static bool is_ear(const mesh *m, const vec *at, int edge) {
    int second = m->next[edge], third = m->next[second];
    vec a = at[m->from[edge]], b = at[m->from[second]], c = at[m->from[third]];
    if (turn_at(a, b, c) <= PARALLEL_SINE) return false;
    double slack = -PARALLEL_SINE * distance_squared(a, c);
    for (int other = m->next[third]; other != edge; other = m->next[other]) {
        vec p = at[m->from[other]];
        if (cross(minus(b, a), minus(p, a)) >= slack && cross(minus(c, b), minus(p, b)) >= slack &&
            cross(minus(a, c), minus(p, c)) >= slack)
            return false;
    }
    return true;
}

/* Clips the ear with the shortest diagonal first, so that a fork or an arm is cut off at its base.
 */
static bool triangulate(mesh *m, const vec *at, int size) {
    for (int rest = 0; size > 3; size--) {
        int ear = -1;
        double shortest = INFINITY;
        for (int k = 0, edge = rest; k < size; k++, edge = m->next[edge]) {
            double length = distance(at[m->from[edge]], at[m->from[m->next[m->next[edge]]]]);
            if (length < shortest * (1 - SAME_LENGTH) && is_ear(m, at, edge)) {
                ear = edge;
                shortest = length;
            }
        }
        if (ear < 0) return false;
        int second = m->next[ear], before = m->previous[ear], after = m->next[second];
        int inner = m->count++;
        rest = m->count++;
        m->from[inner] = m->from[after];
        m->from[rest] = m->from[ear];
        link_edges(m, second, inner);
        link_edges(m, inner, ear);
        link_edges(m, before, rest);
        link_edges(m, rest, after);
    }
    return true;
}

static bool convex_without(const mesh *m, const vec *at, int edge, int opposite) {
    vec before = at[m->from[m->previous[edge]]], after = at[m->from[m->next[m->next[opposite]]]];
    return turn_at(before, at[m->from[edge]], after) >= -PARALLEL_SINE;
}

rvg_status partition_ring(const vec_list *ring, const vec *shrunk, id_list *parts) {
    int size = (int)ring->count;
    mesh m = {.count = size};
    for (int i = 0; i < size; i++) {
        m.from[i] = i;
        link_edges(&m, i, (i + 1) % size);
    }
    if (!triangulate(&m, ring->at, size)) return RVG_BAD_GEOMETRY;
    for (int a = m.count - 2; a >= size; a -= 2) {
        int b = a + 1;
        if (!convex_without(&m, ring->at, a, b) || !convex_without(&m, ring->at, b, a) ||
            !convex_without(&m, shrunk, a, b) || !convex_without(&m, shrunk, b, a))
            continue;
        link_edges(&m, m.previous[a], m.next[b]);
        link_edges(&m, m.previous[b], m.next[a]);
        m.removed[a] = m.removed[b] = true;
    }
    for (int first = 0; first < m.count; first++) {
        if (m.removed[first]) continue;
        for (int edge = first; !m.removed[edge]; edge = m.next[edge]) {
            TRY_MEMORY(PUSH(*parts, (uint32_t)m.from[edge]));
            m.removed[edge] = true;
        }
        TRY_MEMORY(PUSH(*parts, NO_ID));
    }
    return RVG_OK;
}
