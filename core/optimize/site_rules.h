/* All that zones and a preferred clearance add to the optimizer's rounds. */
#ifndef CORE_OPTIMIZE_SITE_RULES_H
#define CORE_OPTIMIZE_SITE_RULES_H

#include "core/optimize/clearance_rows.h"
#include "core/optimize/zone_mesh.h"
#include "core/optimize/zone_rows.h"

/* Scratch memory, which starts zeroed. */
typedef struct {
    clearance_rows clearance;
    overlap_list overlaps;
    near_miss_list misses;
} site_rules;

/* The objective by which routes are compared while they are refined. Rows see to the clearance and
 * to one-way zones, and a round may leave those a little wrong, so they do not count here. */
static inline objective refining_objective(const objective *aim) {
    objective plain = *aim;
    plain.room = 0;
    plain.rules &= ~(unsigned)RULE_ONE_WAY;
    return plain;
}

/* How a descent's usual settings are scaled. */
typedef struct {
    double trust;
    double gain;    /* that makes another round worthwhile */
    double range;   /* within which walls get their own rows */
    bool is_direct; /* a route that is sound after the descent needs no closing rounds */
} descent_pace;

static inline descent_pace pace_of(const trajectory *track) {
    /* A knot may have far to slide along a zone's edge, for a small gain in each round. */
    if (track->aim->room == 0)
        return track->aim->rules ? (descent_pace){1.5, 0.25, 1, false}
                                 : (descent_pace){1, 1, 1, false};
    /* A route has far to move to its preferred clearance, and then its last thousandth of cost is
     * no aim. Walls are left to the clearance's rows until they are close. */
    bool is_roomy = track->aim->room > track->radius / 3,
         slides = track->drive.type == RVG_HOLONOMIC;
    return (descent_pace){1.5, slides ? 4 : 1, is_roomy ? 0.3 : 1, is_roomy && slides};
}

/* Before each round. */
static inline rvg_status site_rules_prepare(site_rules *rules, const trajectory *track,
                                            double trust) {
    return find_wanted_gaps(&rules->clearance, track, trust, &rules->misses);
}

/* For each step in turn. */
static inline rvg_status add_site_rows(qp *model, site_rules *rules, const trajectory *track,
                                       uint32_t index, double trust) {
    add_clearance_rows(model, &rules->clearance, track, index);
    return add_zone_rows(model, track, index, trust, &rules->misses);
}

static inline size_t site_rules_bytes(const site_rules *rules) {
    return ARRAY_BYTES(rules->clearance.gaps) + ARRAY_BYTES(rules->overlaps) +
           ARRAY_BYTES(rules->misses);
}

static inline void site_rules_free(site_rules *rules) {
    free(rules->clearance.gaps.at);
    free(rules->overlaps.at);
    free(rules->misses.at);
}

#endif
