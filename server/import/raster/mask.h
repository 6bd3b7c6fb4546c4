/* Nav2's keep-out and speed masks, as obstacles and zones. */
#ifndef RVGD_IMPORT_MASK_H
#define RVGD_IMPORT_MASK_H

#include "server/import/raster/metadata.h"

bool masks_are_given(const import_job *job);

/* Adds the masks that are given. One with no YAML lies on map, which is NULL for other formats. */
bool masks_import(import_job *job, const ros_metadata *map);

#endif
