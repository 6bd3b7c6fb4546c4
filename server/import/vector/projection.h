/* Longitude and latitude, which must never be planned as lengths. */
#ifndef RVGD_IMPORT_PROJECTION_H
#define RVGD_IMPORT_PROJECTION_H

#include "server/import/vector/features.h"

#define EPSG_DEGREES 4326
#define EPSG_WEB_MERCATOR 3857

bool projection_is_wanted(const import_job *job);

/* Whether the file declares Web Mercator, under any of its codes. */
bool projection_is_mercator(const feature_list *list);

/* On request, projects the features to local metres, and adds the environment's "projection".
 * Otherwise refuses coordinates that look like degrees. */
bool projection_apply(feature_list *list);

#endif
