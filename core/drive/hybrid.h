/* A Hybrid A* from both ends of a leg at once, over exact arcs.
 *
 * The tree with fewer open poses grows next, so a cramped end is worked on first, and one that has
 * no way out is found at once. A route is a branch of each tree and a curve that joins them. Which
 * manoeuvre is the cheapest shows only after refining, so the search keeps several. */
#ifndef CORE_DRIVE_HYBRID_H
#define CORE_DRIVE_HYBRID_H

#include "core/drive/curves.h"
#include "core/drive/gates.h"

#define MAX_MANOEUVRES 6

/* The cheapest route that was found with one series of gears and one count of whole turns. */
typedef struct {
    uint64_t kind;
    double cost;
    route way;
} manoeuvre;

/* Starts zeroed, and may be used again. */
typedef struct {
    tree trees[2]; /* the start's and the goal's */
    gate_list gates[2];
    surroundings near;
    route join, whole;
    manoeuvre found[MAX_MANOEUVRES]; /* the result, cheapest first */
    int found_count;
    size_t most_bytes; /* 0: only the search's own bound */
} hybrid_search;

/* RVG_OK with at least one manoeuvre, RVG_TRAPPED, RVG_GAVE_UP or RVG_UNREACHABLE. With a finite
 * limit it gives up early on routes whose objective is well above that. */
rvg_status hybrid_run(hybrid_search *s, const objective *aim, curve_ends ends, double limit);

uint64_t kind_of_route(const route *way);

size_t hybrid_bytes(const hybrid_search *s);
void hybrid_free(hybrid_search *s);

#endif
