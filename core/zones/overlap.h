/* The rules that go by the robot's footprint: blocked zones and speed limits. */
#ifndef CORE_ZONES_OVERLAP_H
#define CORE_ZONES_OVERLAP_H

#include "core/collision/motion.h"
#include "core/zones/zones.h"

/* The first blocked zone that the robot meets anywhere in the step, or NULL. It keeps its clearance
 * from one, as from any obstacle. The step may stay at one pose. */
const zone *blocked_zone_met(const rvg_zones *zones, const rvg_robot *robot, const step *motion,
                             strictness level);

typedef struct {
    span when;
    const zone *zone;
} zone_overlap;

typedef ARRAY(zone_overlap) overlap_list;

/* Replaces *found with the parts of the step in which the footprint, without its clearance,
 * overlaps a speed zone: zone by zone, and each zone's in order. They never fall short. They may
 * reach a hundred-thousandth of its radius too far, and close a gap of half its width. */
rvg_status speed_zone_overlaps(const rvg_zones *zones, const rvg_robot *robot, const step *motion,
                               overlap_list *found);

/* The lowest limit on the footprint anywhere in the step; infinite if there is none. */
double speed_limit_on(const rvg_zones *zones, const rvg_robot *robot, const step *motion);

static inline double speed_limit_at(const rvg_zones *zones, const rvg_robot *robot, rvg_pose pose) {
    step still = standing_step(pose);
    return speed_limit_on(zones, robot, &still);
}

#endif
