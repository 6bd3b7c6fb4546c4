/* Where the shapefiles lie in a ZIP archive. GDAL unpacks it, but does not search its folders. */
#ifndef RVGD_IMPORT_ZIP_H
#define RVGD_IMPORT_ZIP_H

#include "server/import/job.h"

/* An object whose keys are those folders, each "" or ending in a slash. The caller releases it. */
json_t *zip_shapefile_folders(import_job *job, const import_part *archive);

#endif
