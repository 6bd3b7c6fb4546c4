/* Valid polygons from what GIS exports hold. */
#ifndef RVGD_IMPORT_REPAIR_H
#define RVGD_IMPORT_REPAIR_H

#include "server/import/vector/features.h"

/* Repairs and unions take time and memory for each crossing of two edges, and cannot be cancelled.
 * So this refuses a geometry with very many. *work is shared by the calls of one import. */
bool repair_is_affordable(feature_list *list, const GEOSGeometry *geometry, size_t number,
                          size_t *work);

/* Replaces the feature's geometry with a valid one, if it is not. A ring that crosses itself keeps
 * all that it goes round, and a polygon with no area becomes a line. Warns if *repaired was 0. */
bool repair_feature(feature_list *list, feature *item, size_t *work, size_t *repaired);

#endif
