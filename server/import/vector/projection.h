/* Longitude and latitude, which must never be planned as lengths. */
#ifndef RVGD_IMPORT_PROJECTION_H
#define RVGD_IMPORT_PROJECTION_H

#include "server/import/vector/features.h"

/* On request, projects the features to local metres, and adds the environment's "projection".
 * Otherwise refuses coordinates that look like degrees. */
bool projection_apply(feature_list *list);

#endif
