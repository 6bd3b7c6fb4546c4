/* Valid polygons from what GIS exports hold. */
#ifndef RVGD_IMPORT_REPAIR_H
#define RVGD_IMPORT_REPAIR_H

#include "server/import/vector/features.h"

/* Repairs and unions take time and memory for each crossing of two edges, and cannot be cancelled.
 * So this refuses a geometry with very many. The calls of one import share a budget. */
bool repair_is_affordable(feature_list *list, const GEOSGeometry *geometry, size_t number);

/* Replaces the feature's geometry with a valid one, if it is not. An obstacle keeps all that it
 * covered or enclosed, and a part with no area becomes a line. Warns if *repaired was 0. */
bool repair_feature(feature_list *list, feature *item, size_t *repaired);

#endif
