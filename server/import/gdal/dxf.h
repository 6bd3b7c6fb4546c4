/* What GDAL leaves undone in a DXF. It ignores the units and the width of polylines, makes lines of
 * dimensions, drops what it does not know in silence, and does not say which edges were curves.
 * So the file is annotated before GDAL reads it, and the annotations come back with the features.
 */
#ifndef RVGD_IMPORT_DXF_H
#define RVGD_IMPORT_DXF_H

#include "server/base/buffer.h"
#include "server/import/gdal/listing.h"

/* Starts zeroed. */
typedef struct {
    buffer text; /* for GDAL */
    bool is_unicode;
    bool is_complete;      /* GDAL has listed the last entity */
    bool stretches_blocks; /* some block is scaled by more along one axis */
    json_t *block_scales;  /* for each block, the largest scale at which it is inserted */
    json_t *layers;        /* for each layer, the properties that its features share */
} dxf_drawing;

/* Fills in *drawing, sets the list's unit, and warns of entities that cannot be read. */
bool dxf_prepare(feature_list *list, const import_part *file, dxf_drawing *drawing);
void dxf_free(dxf_drawing *drawing);

/* For a listing whose context is the drawing. */
bool dxf_add_feature(listing *in, const char *wkt, json_t *fields);

#endif
