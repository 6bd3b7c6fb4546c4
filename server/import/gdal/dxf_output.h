/* The records that stand for a DXF's entities in the file that GDAL reads. */
#ifndef RVGD_IMPORT_DXF_OUTPUT_H
#define RVGD_IMPORT_DXF_OUTPUT_H

#include "server/import/gdal/dxf_chain.h"
#include "server/import/gdal/dxf_note.h"

typedef struct {
    feature_list *list;
    buffer *text;
    json_t *blocks;      /* see dxf_blocks.h */
    bool needs_ruler;    /* GDAL may have listed another block's since the last; see dxf_note.h */
    json_t *inserts;     /* see dxf_copies.h */
    double copies;       /* of the block being written; 1 outside a block */
    double face_corners; /* so far; see dxf_faces.h */
    size_t boxed_bodies;
} entity_writer;

void dxf_write_number(buffer *text, long code, double number);
void dxf_write_flat_points(buffer *text, const point3 *points, size_t count);

/* Starts a record in place of an entity. Points that are not in the entity's own plane are in its
 * block's frame, and its normal must then not turn them. */
void dxf_write_head(entity_writer *out, const char *type, cursor members, dxf_note note,
                    bool is_in_plane);

/* A whole polyline. */
void dxf_write_chain(entity_writer *out, const chain *line, cursor members, dxf_note note,
                     bool is_in_plane);

#endif
