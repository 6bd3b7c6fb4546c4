#include "server/vda5050/version.h"

#include <string.h>

static const vda5050_version versions[] = {
    {"2.0.0", "allowedDeviationXy", "maxSpeed", 2, .has_rotation_allowed = true,
     .edges_name_nodes = true},
    {"2.1.0", "allowedDeviationXY", "maxSpeed", 2, .has_orientation_type = true,
     .has_rotation_allowed = true, .edges_name_nodes = true},
    {"3.0.0", "allowedDeviationXY", "maximumSpeed", 3, .has_orientation_type = true,
     .deviation_is_ellipse = true},
};

const vda5050_version *vda5050_find_version(const char *name) {
    for (size_t i = 0; i < sizeof versions / sizeof *versions; i++)
        if (strcmp(name, versions[i].name) == 0) return &versions[i];
    return NULL;
}
