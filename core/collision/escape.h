/* Whether a robot that stands in collision can safely be moved to a free pose. */
#ifndef CORE_COLLISION_ESCAPE_H
#define CORE_COLLISION_ESCAPE_H

#include "core/rvg.h"

/* RVG_OK if the linear move to the free pose `to` crosses nothing that the footprint does not
 * overlap at `from`, and otherwise RVG_IN_COLLISION. The clearance is no part of the footprint. */
rvg_status check_escape(const rvg_scene *scene, rvg_pose from, rvg_pose to, rvg_cancel cancel);

#endif
