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
