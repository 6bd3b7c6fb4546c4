/* The names of a DXF's blocks. CAD programs compare them in any case, and GDAL does not. Nor does
 * it tell of a missing block that is inserted in another. */
#ifndef RVGD_IMPORT_DXF_BLOCKS_H
#define RVGD_IMPORT_DXF_BLOCKS_H

#include "server/import/gdal/dxf_groups.h"
#include "server/import/job.h"

/* That of a BLOCK or an INSERT, in one case. The caller frees it. */
char *dxf_block_name(import_job *job, run record);

/* Writes the name of a BLOCK or an INSERT in one case, and notes it in blocks: an object that has
 * for each name whether the drawing holds that block's entities. */
bool dxf_write_block_name(import_job *job, json_t *blocks, run record, buffer *text);

bool dxf_warn_of_missing_blocks(import_job *job, json_t *blocks);

#endif
