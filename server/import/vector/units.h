/* The unit of a drawing's lengths. */
#ifndef RVGD_IMPORT_UNITS_H
#define RVGD_IMPORT_UNITS_H

#include "server/import/vector/features.h"

/* Scales the features by the scale option, or else from the file's declared unit to metres. */
bool units_apply(feature_list *list);

/* A point of the file in map units, once units_apply has run. */
rvg_point units_convert(const feature_list *list, rvg_point point);

/* Records that the unit is the metre, or else warns that it seems not to be. */
bool units_report(feature_list *list);

#endif
