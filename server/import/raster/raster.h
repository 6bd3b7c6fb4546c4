/* ROS occupancy maps and keep-out masks. */
#ifndef RVGD_IMPORT_RASTER_H
#define RVGD_IMPORT_RASTER_H

#include "server/import/raster/metadata.h"

/* The image's rectangle becomes the boundary, and its blocked pixels obstacles. */
bool raster_import_map(import_job *job, const char *yaml, ros_metadata *map);

/* Adds the mask's obstacles. A mask with no YAML takes map's, which is NULL for other formats. */
bool raster_import_mask(import_job *job, const ros_metadata *map);

#endif
