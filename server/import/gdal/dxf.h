/* What GDAL leaves undone in a DXF. It ignores the units and the width of polylines, makes lines of
 * dimensions, drops what it does not know in silence, and cuts inside curves. So the file is
 * written again before GDAL reads it, with notes that come back with the features. */
#ifndef RVGD_IMPORT_DXF_H
#define RVGD_IMPORT_DXF_H

#include "server/base/buffer.h"
#include "server/import/gdal/listing.h"

/* Starts zeroed. */
typedef struct {
    buffer text; /* for GDAL */
    bool is_unicode;
    bool is_complete;  /* GDAL has listed the last entity */
    double note_scale; /* by the last ruler that it has listed */
    json_t *layers;    /* for each layer, the properties that its features share */
} dxf_drawing;

/* Fills in *drawing, sets the list's unit, and warns of entities that cannot be read. */
bool dxf_prepare(feature_list *list, const import_part *file, dxf_drawing *drawing);
void dxf_free(dxf_drawing *drawing);

/* For a listing whose context is the drawing. */
bool dxf_add_feature(listing *in, const char *wkt, json_t *fields);

#endif
