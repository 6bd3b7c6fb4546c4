/* Hertel and Mehlhorn's method: triangulate, then remove each diagonal that no angle needs. */
#include "core/geometry/partition.h"

#include "core/base/status.h"

#define MOST RVG_MAX_FOOTPRINT_POINTS

/* Half-edges. The first are the ring's own; after them come the diagonals, in opposite pairs. */
typedef struct {
    int from[3 * MOST], next[3 * MOST], previous[3 * MOST];
    bool gone[3 * MOST];
    int count;
} mesh;

static void chain(mesh *m, int first, int second) {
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
    if (turn_at(a, b, c) <= 1e-12) return false;
    double slack = -1e-12 * distance_squared(a, c);
    for (int other = m->next[third]; other != edge; other = m->next[other]) {
        vec p = at[m->from[other]];
        if (cross(minus(b, a), minus(p, a)) >= slack && cross(minus(c, b), minus(p, b)) >= slack &&
            cross(minus(a, c), minus(p, c)) >= slack)
            return false;
    }
    return true;
}

/* Short diagonals first: they are the necks of forks and arms. */
static bool triangulate(mesh *m, const vec *at, int size) {
    for (int rest = 0; size > 3; size--) {
        int ear = -1;
        double shortest = INFINITY;
        for (int k = 0, edge = rest; k < size; k++, edge = m->next[edge]) {
            double length = distance(at[m->from[edge]], at[m->from[m->next[m->next[edge]]]]);
            if (length < shortest * (1 - 1e-9) && is_ear(m, at, edge)) {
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
        chain(m, second, inner);
        chain(m, inner, ear);
        chain(m, before, rest);
        chain(m, rest, after);
    }
    return true;
}

static bool convex_without(const mesh *m, const vec *at, int edge, int opposite) {
    vec before = at[m->from[m->previous[edge]]], after = at[m->from[m->next[m->next[opposite]]]];
    return turn_at(before, at[m->from[edge]], after) >= -1e-12;
}

rvg_status partition_ring(const vec_list *ring, const vec *twin, id_list *parts) {
    int size = (int)ring->count;
    mesh m = {.count = size};
    for (int i = 0; i < size; i++) {
        m.from[i] = i;
        chain(&m, i, (i + 1) % size);
    }
    if (!triangulate(&m, ring->at, size)) return RVG_BAD_GEOMETRY;
    for (int a = m.count - 2; a >= size; a -= 2) {
        int b = a + 1;
        if (!convex_without(&m, ring->at, a, b) || !convex_without(&m, ring->at, b, a) ||
            !convex_without(&m, twin, a, b) || !convex_without(&m, twin, b, a))
            continue;
        chain(&m, m.previous[a], m.next[b]);
        chain(&m, m.previous[b], m.next[a]);
        m.gone[a] = m.gone[b] = true;
    }
    for (int first = 0; first < m.count; first++) {
        if (m.gone[first]) continue;
        for (int edge = first; !m.gone[edge]; edge = m.next[edge]) {
            TRY_MEMORY(PUSH(*parts, (uint32_t)m.from[edge]));
            m.gone[edge] = true;
        }
        TRY_MEMORY(PUSH(*parts, NO_ID));
    }
    return RVG_OK;
}
