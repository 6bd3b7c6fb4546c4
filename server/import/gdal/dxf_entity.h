/* A DXF's entities, written again in the forms that GDAL reads well. */
#ifndef RVGD_IMPORT_DXF_ENTITY_H
#define RVGD_IMPORT_DXF_ENTITY_H

#include "server/import/gdal/dxf_output.h"

/* Only an old polyline has vertices. False if the entity cannot be read, or the job has failed. */
bool dxf_write_entity(entity_writer *out, run entity, cursor vertices);

#endif
