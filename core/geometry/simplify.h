/* Finely drawn curves with fewer points. Obstacles only grow, so what is free of the simpler
 * outline is free of the true one. */
#ifndef CORE_GEOMETRY_SIMPLIFY_H
#define CORE_GEOMETRY_SIMPLIFY_H

#include "core/geometry/map.h"

typedef struct {
    double tolerance; /* a curve moves out by at most MOST_GROWTH times this */
    double long_side; /* a side at least this long stays exactly as it is */
} simplification;

/* A chord strays by the tolerance to either side, and the mitre between two chords adds a sixth. */
#define MOST_GROWTH 2.5

/* Whether simplify_map could change anything. */
bool has_fine_curves(const rvg_map *map, simplification how);

/* Appends the walls and corners of all rings, not yet pruned. */
rvg_status simplify_map(const rvg_map *map, simplification how, rvg_cancel cancel, outlines *lines);

#endif
