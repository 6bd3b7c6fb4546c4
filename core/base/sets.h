/* Disjoint sets: parent[i] starts as i, and a set's root is its smallest member. */
#ifndef CORE_BASE_SETS_H
#define CORE_BASE_SETS_H

#include <stdbool.h>
#include <stdint.h>

static inline uint32_t set_root(uint32_t *parent, uint32_t i) {
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
}

/* False if they were in one set already. */
static inline bool set_join(uint32_t *parent, uint32_t a, uint32_t b) {
    a = set_root(parent, a);
    b = set_root(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

#endif
