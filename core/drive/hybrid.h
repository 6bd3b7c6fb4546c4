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
    const objective *aim;
    curve_ends ends;
    size_t expansions, first_route; /* so far, and until there was a route */
    bool is_long_haul; /* of a steered robot, for which the choice of manoeuvre matters little */
    tree trees[2];     /* the start's and the goal's */
    gate_list gates[2];
    surroundings near;
    route join, whole;
    manoeuvre found[MAX_MANOEUVRES]; /* the result, cheapest first */
    int found_count;
    size_t most_bytes; /* 0: only the search's own bound */
} hybrid_search;

/* With a finite limit, it ignores routes whose objective is well above that. RVG_UNREACHABLE if
 * walls part the ends. */
rvg_status hybrid_begin(hybrid_search *s, const objective *aim, curve_ends ends, double limit);

/* RVG_OK with at least one manoeuvre, RVG_TRAPPED, or RVG_GAVE_UP when there is none after about
 * `effort` expansions in all. It can then be called again with more. */
rvg_status hybrid_grow(hybrid_search *s, size_t effort);

/* Equal for two routes with the same series of gears and the same count of half turns. */
uint64_t kind_of_route(const route *way);

size_t hybrid_bytes(const hybrid_search *s);
void hybrid_free(hybrid_search *s);

#endif
