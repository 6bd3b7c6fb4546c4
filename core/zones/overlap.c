/* While the footprint meets no edge of a zone, it is wholly inside or wholly outside. The exact
 * motion check tells which parts of a step are like that, and the others are halved. */
#include "core/zones/overlap.h"

#include <string.h>

#include "core/base/status.h"
#include "core/zones/track.h"

/* In radii. A limit holds from this far off, so that rounding puts no faster step in its zone. */
#define SPEED_MARGIN 1e-5
/* Shorter parts of a step than this are lost in rounding. */
#define SHORTEST_SHARE 1e-14

static bool meets(const zone *z, const rvg_robot *robot, const step *motion, strictness level) {
    return zone_holds(z, inner_point(robot, motion->from)) ||
           step_obstruction(zone_edges(z), robot, motion, level);
}

static zone_search zones_in_reach(const rvg_zones *zones, const rvg_robot *robot,
                                  const step *motion, unsigned rules) {
    return zones_near(zones, box_grown(track_bounds(motion), robot->radius * (1 + SPEED_MARGIN)),
                      rules);
}

const zone *blocked_zone_met(const rvg_zones *zones, const rvg_robot *robot, const step *motion,
                             strictness level) {
    const zone *first = NULL;
    zone_search near = zones_in_reach(zones, robot, motion, RULE_BLOCKED);
    for (const zone *z; (z = next_zone(&near));)
        if ((!first || z->number < first->number) && meets(z, robot, motion, level)) first = z;
    return first;
}

/* Makes *bare a copy of the robot without its clearance, which borrows the robot's arrays. The
 * count of references is not copied, since other threads may be changing it. */
static void drop_clearance(rvg_robot *bare, const rvg_robot *robot) {
    size_t skipped = offsetof(rvg_robot, references) + sizeof robot->references;
    memcpy((char *)bare + skipped, (const char *)robot + skipped, sizeof *robot - skipped);
    bare->padding = SPEED_MARGIN * robot->radius;
}

typedef struct {
    rvg_robot bare;
    const step *motion;
    const zone *zone;
    overlap_list *found;
} overlap_search;

static bool overlaps_at(const overlap_search *s, double t) {
    step still = standing_step(step_pose(s->motion, t));
    return meets(s->zone, &s->bare, &still, FOR_PLANNING);
}

static bool add_overlap(overlap_search *s, span when) {
    zone_overlap *last = s->found->count ? &LAST(*s->found) : NULL;
    if (!last || last->zone != s->zone || last->when.high != when.low)
        return PUSH(*s->found, (zone_overlap){when, s->zone});
    last->when.high = when.high;
    return true;
}

/* False when memory runs out. */
static bool find_overlaps(overlap_search *s, span when, bool at_first, bool at_last) {
    double share = when.high - when.low, middle = (when.low + when.high) / 2;
    double sweep = share * (s->motion->length + s->bare.radius * fabs(s->motion->turn));
    if (at_first && at_last && sweep <= s->bare.inner_radius) return add_overlap(s, when);
    if (at_first == at_last) {
        step part = step_between(s->motion->curl == 0 ? RVG_HOLONOMIC : RVG_DIFFERENTIAL,
                                 step_pose(s->motion, when.low), step_pose(s->motion, when.high));
        if (!step_obstruction(zone_edges(s->zone), &s->bare, &part, FOR_PLANNING))
            return !at_first || add_overlap(s, when);
    }
    if (sweep <= s->bare.padding || share < SHORTEST_SHARE) return add_overlap(s, when);
    bool at_middle = overlaps_at(s, middle);
    return find_overlaps(s, (span){when.low, middle}, at_first, at_middle) &&
           find_overlaps(s, (span){middle, when.high}, at_middle, at_last);
}

rvg_status speed_zone_overlaps(const rvg_zones *zones, const rvg_robot *robot, const step *motion,
                               overlap_list *found) {
    found->count = 0;
    overlap_search s = {.motion = motion, .found = found};
    drop_clearance(&s.bare, robot);
    zone_search near = zones_in_reach(zones, robot, motion, RULE_SPEED);
    while ((s.zone = next_zone(&near)))
        TRY_MEMORY(find_overlaps(&s, (span){0, 1}, overlaps_at(&s, 0), overlaps_at(&s, 1)));
    return RVG_OK;
}

double speed_limit_on(const rvg_zones *zones, const rvg_robot *robot, const step *motion) {
    double lowest = INFINITY;
    zone_search near = zones_in_reach(zones, robot, motion, RULE_SPEED);
    for (const zone *z; (z = next_zone(&near));) {
        if (z->speed >= lowest) continue;
        rvg_robot bare;
        drop_clearance(&bare, robot);
        if (meets(z, &bare, motion, FOR_PLANNING)) lowest = z->speed;
    }
    return lowest;
}
