/* Hashes that tell whether two environments, or their shapes, are the same. */
#ifndef RVGD_REVISION_H
#define RVGD_REVISION_H

#include <jansson.h>

#include "server/base/digest.h"
#include "server/base/geometry.h"

/* Spacing, the spelling of numbers and the order of members make no difference. */
digest digest_json(json_t *value);

digest digest_ring(rvg_ring ring);

/* Of a map's shapes, which is part of the key of its graphs. */
digest digest_walls(rvg_ring boundary, const rvg_polygon *obstacles, size_t count);

#endif
