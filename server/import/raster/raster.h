/* ROS occupancy maps. */
#ifndef RVGD_IMPORT_RASTER_H
#define RVGD_IMPORT_RASTER_H

#include "server/import/raster/metadata.h"

/* The image's rectangle becomes the boundary, and its blocked pixels obstacles. Sets *map. */
bool raster_import_map(import_job *job, const char *yaml, ros_metadata *map);

#endif
