/* What the versions of VDA 5050 say differently, going by their published schemas. */
#ifndef RVGD_VDA5050_VERSION_H
#define RVGD_VDA5050_VERSION_H

#include <stdbool.h>

/* For messages. */
#define VDA5050_VERSIONS "2.0.0, 2.1.0 and 3.0.0"

typedef struct {
    const char *name;
    const char *deviation_key, *speed_key;
    int second_decimals;
    bool has_orientation_type; /* without it, an edge's orientation is from its tangent */
    bool has_rotation_allowed; /* which 3.0 replaced with reachOrientationBeforeEntering */
    bool edges_name_nodes;
    bool deviation_is_ellipse;
} vda5050_version;

/* NULL if it is not supported. */
const vda5050_version *vda5050_find_version(const char *name);

#endif
