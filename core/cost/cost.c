#include "core/cost/cost.h"

/* Drivers back up only where it saves much, and most vehicles reverse at half their speed. */
#define DEFAULT_REVERSE_FACTOR 2

rvg_costs rvg_default_costs(const rvg_robot *robot) {
    return (rvg_costs){.alpha = 1,
                       .reverse_factor = DEFAULT_REVERSE_FACTOR,
                       .cusp_length = rvg_robot_radius(robot)};
}
